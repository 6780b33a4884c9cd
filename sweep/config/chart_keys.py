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

UNITS_HELP = (
    "Show the results in these units: SI, US, or the units of single variables, as in "
    "US,rho=%. By default, each variable is shown as the study shows it."
)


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

    kind: Annotated[
        KindName,
        Key(
            "Draw this kind of chart. The default is lines, which draws curves. The choices "
            f"are {', '.join(get_args(KindName))}."
        ),
    ] = "lines"
    x: Annotated[str | None, Key("Plot this axis of the study, or this output, horizontally.")] = (
        None
    )
    y: Annotated[
        str | None,
        Key(
            "Plot this output, or this axis of the study, vertically. In a chart of curves, "
            "several outputs, as in M,eps_s, get a panel each."
        ),
    ] = None
    z: Annotated[
        str | None,
        Key(
            "Map this output in a contour or regime chart. A regime chart shows an output that "
            "names regimes, such as case, by default."
        ),
    ] = None
    output: Annotated[
        str | None, Key("Draw the sensitivity of this output. The default is the first output.")
    ] = None
    index: Annotated[
        list[str] | None,
        _Before(_as_names),
        Key(
            "Draw these sensitivity indices: S1, ST or both, as in S1,ST. Morris's method has "
            "mu_star and sigma. By default, bars show both, and curves show ST or mu_star."
        ),
    ] = None
    hue: Annotated[str | None, Key("Draw a curve for each value of this axis.")] = None
    along: Annotated[
        str | None,
        Key(
            "Make each curve follow this axis. This is needed only where x and y are both "
            "outputs, and several axes are left."
        ),
    ] = None
    col: Annotated[str | None, Key("Draw a column of panels for each value of this axis.")] = None
    row: Annotated[str | None, Key("Draw a row of panels for each value of this axis.")] = None
    page: Annotated[
        str | None, Key("Draw a page for each value of this axis. The pages make one PDF file.")
    ] = None
    select: Annotated[
        dict[str, Any],
        Key(
            "Keep only one value, or a list of values, of each axis that is named. A number with "
            "no unit is in the unit shown.",
            Flag.SELECTION,
        ),
    ] = {}
    reference: Annotated[
        Any,
        Key(
            "Divide by the results of this model, or of this value of hue, in a chart of ratios. "
            "The default is the first."
        ),
    ] = None
    levels: Annotated[
        Amounts | None,
        Key(
            "Draw contours at these values of z, in the unit shown. By default, round values are "
            "chosen.",
            Flag.AMOUNTS,
        ),
    ] = None
    xscale: Annotated[Scale, Key("Make the horizontal scale linear (the default) or log.")] = (
        "linear"
    )
    yscale: Annotated[Scale, Key("Make the vertical scale linear (the default) or log.")] = "linear"
    xlim: Annotated[
        Limits | None,
        Key(
            "Set the lower and upper ends of the horizontal scale, in the unit shown. By default, "
            "the scale fits the results.",
            Flag.AMOUNTS,
        ),
    ] = None
    ylim: Annotated[
        Limits | None,
        Key(
            "Set the lower and upper ends of the vertical scale, in the unit shown. By default, "
            "the scale fits the results.",
            Flag.AMOUNTS,
        ),
    ] = None
    units: Annotated[Any, Key(UNITS_HELP)] = None
    title: Annotated[
        str | None, Key("Give the chart this title. The default is the study's title.")
    ] = None
    name: Annotated[
        str | None,
        Key(
            "Give the chart's file this name, with no folder or ending. By default, a name is "
            "chosen for you.",
            Flag.NONE,
        ),
    ] = None
    formats: Annotated[
        list[str],
        _Before(_as_list),
        Key(
            "Save the chart in these formats: any of png, svg and pdf. The default is png.",
            Flag.NONE,
        ),
    ] = ["png"]
    code_limits: Annotated[
        bool,
        Key("Mark the points that the design code forbids. This is on by default.", Flag.SWITCH),
    ] = True
    size: Annotated[
        Size | None,
        Key(
            "Set the width and the height in inches, each from 1.5 to 40. By default, the size "
            "suits the number of panels.",
            Flag.NUMBERS,
        ),
    ] = None
    xlabel: Annotated[
        str | None,
        Key(
            "Replace the label of the horizontal scale with this text. Include the unit, since "
            "none is added."
        ),
    ] = None
    ylabel: Annotated[
        str | None,
        Key(
            "Replace the label of the vertical scale with this text. Include the unit, since none "
            "is added."
        ),
    ] = None
    mathtext: Annotated[
        bool,
        Key(
            "Typeset text between dollar signs as mathematics, in the title and the labels. This "
            "is off by default.",
            Flag.SWITCH,
        ),
    ] = False
    legend: Annotated[
        bool,
        Key(
            "Name the curves in a legend, instead of labelling each curve. This is off by default.",
            Flag.SWITCH,
        ),
    ] = False
    monochrome: Annotated[
        bool,
        Key(
            "Draw in black and grey only, with dashes to tell the curves apart. This is off by "
            "default.",
            Flag.SWITCH,
        ),
    ] = False
    linestyles: Annotated[
        list[LineStyle] | None,
        _Before(_as_names),
        Key(
            "Give the curves these line styles in turn, as in solid,dashed. The choices are "
            "solid, dashed, dotted and dashdot."
        ),
    ] = None
    markers: Annotated[
        list[Marker] | None,
        _Before(_as_names),
        Key(
            "Give the curves these markers in turn, as in o,s,^. The choices are none and "
            "matplotlib's symbols o s D ^ v < > P X h + and the full stop."
        ),
    ] = None
    key_place: Annotated[
        KeyPlace | None,
        Key(
            "Put the legend and the key to the marks in this place: below, right, best, upper "
            "left, upper right, lower left or lower right."
        ),
    ] = None
    panel_labels: Annotated[
        bool, Key("Label the panels (a), (b) and so on. This is off by default.", Flag.SWITCH)
    ] = False
    dpi: Annotated[
        Dpi | None,
        Key(
            "Set the resolution of a png file in dots per inch, from 50 to 1200. The default is "
            "200.",
            Flag.NUMBER,
        ),
    ] = None
    caption: Annotated[
        Literal["full", "short", "none"] | None,
        _Before(_as_caption),
        Key(
            "Choose the caption: full, short or none. A short caption keeps the fixed inputs and "
            "every warning. The default is full, or short if size is given."
        ),
    ] = None
    tests: Annotated[
        str | dict[str, Any] | None,
        Key(
            "Plot laboratory tests over the chart. Give a CSV or XLSX file whose columns are "
            'named as x and y are, or name the columns, as in {file="tests.csv", y="M_test"}. '
            "That form also takes x, where, by, panels, label and sheet."
        ),
    ] = None
    isolines: Annotated[
        dict[str, Annotated[Amounts, _Before(_as_list)]],
        Key(
            "Draw lines across the curves of hue, through the points where an output has these "
            "values, as in { eps_s = [0, 0.005] }.",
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
