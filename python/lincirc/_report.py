"""Reports, as the command prints them and as a notebook shows them."""

import html
import json
from abc import ABC, abstractmethod
from functools import cached_property
from typing import Any

from . import _native


class Reported(ABC):
    """Something that `print` and a notebook show as its report."""

    @abstractmethod
    def _make_report(self) -> _native.Report: ...

    @cached_property
    def _report(self) -> _native.Report:
        return self._make_report()

    def _figures(self) -> dict[str, Any]:
        figures: dict[str, Any] = json.loads(self._report.json)
        return figures

    def __str__(self) -> str:
        return self._report.table.rstrip("\n")

    def _repr_html_(self) -> str:
        style = 'style="text-align:left;white-space:pre-wrap"'
        rows = "".join(
            f"<tr><th {style}>{html.escape(label)}</th><td {style}>{html.escape(text)}</td></tr>"
            for label, text in self._report.rows
        )
        return f"<table>{rows}</table>"
