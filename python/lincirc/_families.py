"""The families that can be planned."""

import os
import warnings
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Literal, TypedDict, Unpack

from . import _native
from ._field import FieldName, as_field
from ._parameters import count, optional_count
from ._plan import Plan
from ._views import Comparison
from .errors import EditionWarning, ParameterError


class Options(TypedDict, total=False):
    """The keywords that every family takes. They mean what the command's options do.

    Attributes:
        field: A `Field`, or its size or name. F_2 by default.
        modulus: The polynomial of an extension field.
        security: The claim fails with chance at most 2^-security. 40 by default.
        method: The construction. `"auto"` takes the cheapest.
        minimize: `"mults"` for the least gates + mult_cost·multiplications at logarithmic depth, or `"gates"`.
        mult_cost: What a multiplication costs, in additions. 10 by default.
        max_depth: The most gates on any path.
        edition: The planner. Within one, a request gives the same function for ever.
            By default it is the variable LINCIRC_EDITION, or else 1, with an `EditionWarning`.
        seed: The public seed of the structure. 0 by default.
        key: `"input"` for a key port, or `"seeded"` for a public key from the seed.
    """

    field: FieldName
    modulus: int | str | None
    security: int
    method: Literal["auto", "sparse", "blocks", "dense", "toeplitz", "poly", "transform", "chain", "explicit"]
    minimize: Literal["mults", "gates"]
    mult_cost: int | None
    max_depth: int | None
    edition: int | Literal["latest"] | None
    seed: int
    key: Literal["input", "seeded"]


@dataclass(frozen=True)
class _Settings:
    security: int
    method: str
    minimize: str
    mult_cost: int | None
    max_depth: int | None
    edition: str | None
    seed: str
    is_seeded: bool


def _plan(request: _native.Request, options: Options) -> Plan:
    for name in sorted(options.keys() - Options.__optional_keys__):
        raise TypeError(f"there is no option {name!r}; the options are {', '.join(Options.__annotations__)}")
    key = options.get("key", "input")
    if key not in ("input", "seeded"):
        remedy = 'choose "input" or "seeded", and give a secret key to `build`'
        raise ParameterError("this is no source of a key", remedy, "key")
    edition = options.get("edition")
    settings = _Settings(
        security=count("security", options.get("security", 40)),
        method=options.get("method", "auto"),
        minimize=options.get("minimize", "mults"),
        mult_cost=optional_count("mult_cost", options.get("mult_cost")),
        max_depth=optional_count("max_depth", options.get("max_depth")),
        edition=None if edition is None else str(edition),
        seed=str(options.get("seed", 0)),
        is_seeded=key == "seeded",
    )
    field = as_field(options.get("field", 2), options.get("modulus"))
    plan, outdated = request.plan(field._native, settings)
    if outdated:
        taken, latest = outdated
        message = (
            f"no edition is named, so this is edition {taken}; add edition={latest} for circuits that are often "
            f"several times smaller, or edition={taken} to keep this function and its keys"
        )
        warnings.warn(message, EditionWarning, stacklevel=3)
    return Plan(plan)


def hash(inputs: int, outputs: int, t: int, *, any_degree: bool = False, **options: Unpack[Options]) -> Plan:
    """Plans a t-wise independent hash: under a uniform key, any t distinct inputs give uniform, independent outputs.

    Its ports are `x` and `key`, and `y`. `any_degree` allows twice the optimal degree in x, for fewer ANDs.
    `Options` has the other keywords.
    """
    sizes = count("inputs", inputs), count("outputs", outputs)
    return _plan(_native.Request.hash(*sizes, count("t", t), any_degree), options)


def luof(inputs: int, outputs: int, t: int = 1, **options: Unpack[Options]) -> Plan:
    """Plans a t-LUOF: a keyed linear map, under which t linearly independent inputs give uniform, independent outputs.

    Its ports are `x` and `key`, and `y`. `Options` has the other keywords.
    """
    return _plan(_native.Request.luof(count("inputs", inputs), count("outputs", outputs), count("t", t)), options)


def code(
    length: int,
    dimension: int,
    t: int = 1,
    *,
    list_size: int | None = None,
    radius: int | None = None,
    **options: Unpack[Options],
) -> Plan:
    """Plans systematic encoders of a code and of its dual, both near the Gilbert–Varshamov bound.

    `list_size` and `radius` choose t for list decoding. `Options` has the other keywords.
    """
    lists = optional_count("list_size", list_size), optional_count("radius", radius)
    if t != 1 and lists != (None, None):
        raise ParameterError("`list_size` and `radius` choose t", "leave it out", "t")
    sizes = count("length", length), count("dimension", dimension)
    return _plan(_native.Request.code(*sizes, count("t", t), *lists), options)


def base_code(dimension: int, distance: float, *, block: int | None = None, **options: Unpack[Options]) -> Plan:
    """Plans a code with no key, in which any nonzero word has a share `distance` of nonzero blocks.

    `block` is the number of symbols in a block. `Options` has the other keywords.
    """
    request = _native.Request.base_code(count("dimension", dimension), distance, optional_count("block", block))
    return _plan(request, options)


_FAMILIES: dict[str, Callable[..., Plan]] = {"hash": hash, "luof": luof, "code": code, "base_code": base_code}


def compare(family: Literal["hash", "luof", "code", "base_code"], /, *arguments: Any, **options: Any) -> Comparison:
    """Lists the plans that no other beats in multiplications, gates, depth, key width and failure together.

    The other arguments are those of the family's function. By default the edition is LINCIRC_EDITION, or the latest.
    """
    if family not in _FAMILIES:
        raise ParameterError("there is no such family", f"choose one of {', '.join(_FAMILIES)}", "family")
    names_edition = options.get("edition") is not None
    if not names_edition and not os.environ.get("LINCIRC_EDITION"):
        options["edition"] = "latest"
    return Comparison(_FAMILIES[family](*arguments, **options)._native.compare(names_edition))
