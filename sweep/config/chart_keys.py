"""The keys of a chart, each with its type, its default and its description.

The form of `[[chart]]`, the options of `sweep chart` and the keys in `help(sweep.chart)` are all
built from `ChartKeys`. The command line reads it at every start, so this module imports only the
standard library: pydantic and NumPy would make `sweep --help` three times as slow.
"""

# pydantic copies a mutable default for each chart.
# ruff: noqa: RUF012

import enum
from collections.abc import Callable
from dataclasses import dataclass
from typing import Annotated, Any, Literal, NamedTuple, get_args

UNITS_HELP = "SI, US, or units of single variables, as in US,rho=%. The default is as declared."


class Flag(enum.Enum):
    """How the command line gives a key."""

    TEXT = enum.auto()
    SWITCH = enum.auto()  # --NAME, or --no-NAME if the key is true by default
    AMOUNTS = enum.auto()  # with commas between them; each may have a unit
    NUMBER = enum.auto()
    NUMBERS = enum.auto()  # with commas between them
    SELECTION = enum.auto()
    NONE = enum.auto()


@dataclass(frozen=True)
class Key:
    description: str
    flag: Flag = Flag.TEXT


class _Before:
    """Stands for pydantic's `BeforeValidator`: converts a value before its type is checked."""

    def __init__(self, convert: Callable[[Any], Any]) -> None:
        self.convert = convert

    def __get_pydantic_core_schema__(self, source: type, schema_of: Callable[[type], Any]) -> Any:
        from pydantic_core import core_schema

        return core_schema.no_info_before_validator_function(self.convert, schema_of(source))


class _Within:
    """Stands for the bounds of pydantic's `Field`, such as `ge` and `min_length`."""

    def __init__(self, **bounds: float) -> None:
        self.bounds = bounds

    def __get_pydantic_core_schema__(self, source: type, schema_of: Callable[[type], Any]) -> Any:
        return {**schema_of(source), **self.bounds}


def _as_list(value: object) -> list[object]:
    return list(value) if isinstance(value, list | tuple) else [value]


def _as_names(value: object) -> object:
    return [name.strip() for name in value.split(",")] if isinstance(value, str) else value


def _as_caption(value: object) -> object:
    if isinstance(value, bool):
        return "full" if value else "none"
    return value


# The names that `kind` accepts. `sweep.charts.registry` says what draws each.
KindName = Literal[
    "lines",
    "contour",
    "regime",
    "compare",
    "ratio",
    "interaction",
    "moment_curvature",
    "section",
    "mechanism",
    "load_cases",
    "pareto",
    "bar",
    "tornado",
    "convergence",
    "parity",
    "ratios",
    "groups",
]
SENSITIVITY_KINDS = ("bar", "tornado", "convergence")  # it also takes "lines"
VALIDATION_KINDS = ("parity", "ratios", "groups")
KeyPlace = Literal[
    "below", "right", "best", "upper left", "upper right", "lower left", "lower right"
]
LineStyle = Literal["solid", "dashed", "dotted", "dashdot", "-", "--", ":", "-."]
Marker = Literal["none", "o", "s", "D", "^", "v", "<", ">", "P", "X", "h", "+", "."]
Scale = Literal["linear", "log"]
Amounts = list[Any]  # each a number, or text with a unit
Limits = Annotated[Amounts, _Within(min_length=2, max_length=2)]
Inches = Annotated[float, _Within(ge=1.5, le=40)]
Dpi = Annotated[float, _Within(ge=50, le=1200)]
Size = Annotated[list[Inches], _Within(min_length=2, max_length=2)]


class ChartKeys:
    """The fields of `schema.Chart`."""

    kind: Annotated[KindName, Key(f"One of {', '.join(get_args(KindName))}.")] = "lines"
    x: Annotated[str | None, Key("An axis or an output.")] = None
    y: Annotated[str | None, Key("An axis, an output, or outputs with a panel each: M,eps_s.")] = (
        None
    )
    z: Annotated[str | None, Key("The output of a contour or regime chart.")] = None
    output: Annotated[str | None, Key("The output whose sensitivity is drawn.")] = None
    index: Annotated[
        list[str] | None, _Before(_as_names), Key("The indices to draw, as in S1, ST or S1,ST.")
    ] = None
    hue: Annotated[str | None, Key("The axis with a curve for each value.")] = None
    along: Annotated[str | None, Key("The axis that each curve follows.")] = None
    col: Annotated[str | None, Key("The axis with a column of panels for each value.")] = None
    row: Annotated[str | None, Key("The axis with a row of panels for each value.")] = None
    page: Annotated[str | None, Key("The axis with a page of one PDF for each value.")] = None
    select: Annotated[
        dict[str, Any], Key("The value, or values, to keep of an axis.", Flag.SELECTION)
    ] = {}
    reference: Annotated[Any, Key("The model, or value of hue, that a ratio is taken to.")] = None
    levels: Annotated[Amounts | None, Key("The values of z at the contours.", Flag.AMOUNTS)] = None
    xscale: Annotated[Scale, Key("linear or log.")] = "linear"
    yscale: Annotated[Scale, Key("linear or log.")] = "linear"
    xlim: Annotated[Limits | None, Key("The ends of x, in the units shown.", Flag.AMOUNTS)] = None
    ylim: Annotated[Limits | None, Key("The ends of y, in the units shown.", Flag.AMOUNTS)] = None
    units: Annotated[Any, Key(UNITS_HELP)] = None
    title: Annotated[str | None, Key("The chart's title.")] = None
    name: Annotated[str | None, Key("The name of its file, with no ending.", Flag.NONE)] = None
    formats: Annotated[
        list[str], _Before(_as_list), Key("Its files: any of png, svg and pdf.", Flag.NONE)
    ] = ["png"]
    code_limits: Annotated[bool, Key("Mark what the code forbids.", Flag.SWITCH)] = True
    size: Annotated[Size | None, Key("Width and height in inches.", Flag.NUMBERS)] = None
    xlabel: Annotated[str | None, Key("In place of the label of x.")] = None
    ylabel: Annotated[str | None, Key("In place of the label of y.")] = None
    mathtext: Annotated[bool, Key("Typeset $…$ in the title and labels.", Flag.SWITCH)] = False
    legend: Annotated[bool, Key("A legend, in place of labels on curves.", Flag.SWITCH)] = False
    monochrome: Annotated[bool, Key("Black and grey only.", Flag.SWITCH)] = False
    linestyles: Annotated[
        list[LineStyle] | None,
        _Before(_as_names),
        Key("Of the curves in turn: solid, dashed, dotted or dashdot."),
    ] = None
    markers: Annotated[
        list[Marker] | None, _Before(_as_names), Key("Of the curves in turn, as in o,s,^ or none.")
    ] = None
    key_place: Annotated[
        KeyPlace | None, Key("below, right, best, or a corner such as 'upper left'.")
    ] = None
    panel_labels: Annotated[bool, Key("Letter the panels: (a), (b), …", Flag.SWITCH)] = False
    dpi: Annotated[Dpi | None, Key("Dots to the inch, in a png file.", Flag.NUMBER)] = None
    caption: Annotated[
        Literal["full", "short", "none"] | None, _Before(_as_caption), Key("full, short or none.")
    ] = None
    tests: Annotated[
        str | dict[str, Any] | None,
        Key("A file of tests to lay over it, or a table of its file, x, y, where and by."),
    ] = None
    isolines: Annotated[
        dict[str, Annotated[Amounts, _Before(_as_list)]],
        Key(
            'Lines across the curves at these values of outputs, as in {"eps_s": [0.005]}.',
            Flag.NONE,
        ),
    ] = {}


class DescribedKey(NamedTuple):
    name: str
    default: object
    description: str
    flag: Flag


def described_keys() -> list[DescribedKey]:
    """Return every key of a chart, in the order of the form."""
    keys = []
    for name, annotation in ChartKeys.__annotations__.items():
        (key,) = (part for part in get_args(annotation) if isinstance(part, Key))
        keys.append(DescribedKey(name, getattr(ChartKeys, name), key.description, key.flag))
    return keys
