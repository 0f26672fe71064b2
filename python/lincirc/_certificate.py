"""The result of `certify`."""

from typing import Any

from . import _native
from ._report import Reported


class Certificate(Reported):
    """A bound that was computed again, and the checks of a netlist against its plan. It is true if it holds.

    Attributes:
        holds: Whether every check passed.
        log2_failure: The bound on the chance that the claim is false, or `None` if there is no such chance.
        comparison: For a netlist, `"exact"` or `"sampled"`. A sampled comparison is no proof.
        checks: Each check, as `lincirc certify --json` has it.
    """

    def __init__(self, native: _native.Report) -> None:
        self._native = native
        figures = self._figures()
        self.holds: bool = figures["holds"]
        self.log2_failure: float | None = figures["log2_failure"]
        self.comparison: str | None = figures["comparison"]
        self.checks: list[dict[str, Any]] = figures["checks"]

    def _make_report(self) -> _native.Report:
        return self._native

    def __bool__(self) -> bool:
        return self.holds

    def __repr__(self) -> str:
        return f"<lincirc.Certificate: {self._report.rows[-1][1]}>"
