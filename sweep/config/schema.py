"""The keys of a config. The manual's reference of them is written from these docstrings."""

from typing import Annotated, Any, Literal, Self, get_args, get_origin

import pydantic
from pydantic import BeforeValidator, Field, InstanceOf

from sweep.common import size_caps
from sweep.config.chart_keys import ChartKeys
from sweep.errors import InputError, unknown
from sweep.units import amounts


def one_or_many(value: Any) -> Any:
    return list(value) if isinstance(value, list | tuple) else [value]


def _whole(value: Any) -> Any:
    return int(value) if isinstance(value, float) and value.is_integer() else value


Names = Annotated[list[str], BeforeValidator(one_or_many)]
Whole = Annotated[int, BeforeValidator(_whole)]
Amount = Any  # a number, or text with a unit; `units.number` checks it


def _choices_in(annotation: Any) -> list[Any]:
    """Return the values of each Literal in a type, however deep it lies in lists and unions."""
    if get_origin(annotation) is Literal:
        return list(get_args(annotation))
    return [choice for part in get_args(annotation) for choice in _choices_in(part)]


class Table(pydantic.BaseModel):
    model_config = pydantic.ConfigDict(extra="forbid", strict=True)

    @classmethod
    def read(cls, table: Any) -> Self:
        if not isinstance(table, dict):
            raise InputError("this must be a table of keys and values.")
        for key in table:
            if key not in cls.model_fields:
                raise unknown("key", key, cls.model_fields)
        try:
            return cls.model_validate(table)
        except pydantic.ValidationError as error:
            problem = error.errors()[0]
        key, kind = str(problem["loc"][0]), problem["type"]
        if kind == "missing":
            raise InputError(f"the key {key} is missing.")
        if kind == "literal_error":
            raise unknown(key, problem["input"], _choices_in(cls.model_fields[key].annotation))
        reason = problem["msg"].replace("Input should", "must").replace("a valid ", "of type ")
        raise InputError(f"{key}: {reason}, not {str(problem['input'])[:60]!r}.")


class Labelled(Table):
    unit: str | None = None
    """The unit of the numbers in this table, or of the result of its expression."""
    description: str | None = None
    """Words that name the variable on charts and in tables."""


class Constant(Labelled):
    """A constant has one value at every point. A bare value, as in `b = 300`, is one too."""

    value: Amount
    """A number, a quantity such as `"12 in"`, or a name such as `"C30/37"`."""


class Values(Labelled):
    """A list makes an axis of the grid. A bare list, as in `fc = [25, 30]`, is one too."""

    values: list[Any] | InstanceOf[amounts.ValuesWithUnit]
    """The values of the axis. They may be numbers, quantities, names or the choices of an
    option."""


class Rows(Table):
    """Rows make one dimension, along which several inputs change together."""

    rows: list[dict[str, Any]] | dict[str, Any]
    """A list with a table of inputs for each row, or a table with a list for each input."""
    by: Names = []
    """The columns that name the member to which each row belongs, in a schedule."""
    labels: dict[str, list[Any]] | None = None
    """Columns that only tell the rows apart, each as a list with an entry for every row."""


class RowsInFile(Table):
    """Rows may also come from a table, with one row for each position on the dimension."""

    rows: Any
    """The name of a CSV or XLSX file beside the config. In Python it may be a DataFrame."""
    by: Names = []
    """The columns that name the member to which each row belongs, in a schedule."""
    forces: str | None = None
    """The program that exported the forces, `"etabs"` or `"sap2000"`. It sets their signs and
    axes."""
    sheet: str | None = None
    """The sheet to read from a workbook."""


class Span(Labelled):
    """A range makes an axis of evenly spaced values. Give either `num` or `step`."""

    start: Amount
    """The first value."""
    stop: Amount
    """The end of the range. With `step`, the last value is the last step that does not pass it."""
    num: Whole | None = None
    """The number of values, counting both ends."""
    step: Amount = None
    """The distance from one value to the next."""
    scale: Literal["linear", "log"] = "linear"
    """With `"log"`, the `num` values are evenly spaced on a logarithmic scale."""


class Formula(Labelled):
    """An expression computes an input from other variables, at every point."""

    expr: str
    """The expression, such as `"rho * b * d"`."""


class Derived(Formula):
    """Each entry of `[derived]` computes a further result from the inputs and the outputs."""

    flags: list[str] = []
    """Names for the values 1, 2 and so on of the result, which a `regime` chart then shows."""


class Random(Labelled):
    """A distribution makes an input random. Its parameters may be expressions of axes and
    constants."""

    dist: Literal[
        "uniform",
        "normal",
        "lognormal",
        "gumbel",
        "weibull",
        "gamma",
        "beta",
        "triangular",
        "choice",
    ]
    """The family of the distribution."""
    mean: Amount = None
    """The mean."""
    cov: Amount = None
    """The coefficient of variation, which is the standard deviation over the mean."""
    std: Amount = None
    """The standard deviation. Give either this or `cov`."""
    shape: Amount = None
    """The shape parameter of a Weibull or gamma distribution, in place of its mean and scatter."""
    scale: Amount = None
    """The scale parameter that goes with `shape`."""
    low: Amount = None
    """The lower end of a uniform, triangular or beta distribution. It truncates the other
    families."""
    mode: Amount = None
    """The most likely value of a triangular distribution."""
    high: Amount = None
    """The upper end of a uniform, triangular or beta distribution. It truncates the other
    families."""
    values: list[Any] | None = None
    """The values that a `choice` picks from."""
    weights: list[float] | None = None
    """The relative probabilities of those values. They are equal by default."""


class Inverse(Labelled):
    """A solved input takes, at each point, the value at which an output meets a target."""

    solve: str
    """The output that must meet the target. In a reliability study it may be `"beta"`."""
    target: Amount
    """The value to meet, as a number, a quantity or an expression."""
    low: Amount
    """The least value of the input that is tried."""
    high: Amount
    """The greatest value of the input that is tried."""
    meet: Literal["at_least", "at_most"] = "at_least"
    """Whether the output must be at least the target, as a strength must, or at most the target, as
    a utilisation must."""
    find: Literal["least", "greatest"] = "least"
    """Whether to find the least or the greatest value of the input that meets the target."""
    permitted: bool = False
    """If true, a value counts only if the design also breaks no code limit and no requirement."""


class Sampling(Table):
    """`[sampling]` says how the distributions of a study are sampled."""

    n: Whole = Field(default=2**14, ge=2, le=size_caps.AXIS_LENGTH)
    """The number of samples. A power of two is best."""
    seed: Whole = Field(default=0, ge=0)
    """The seed of the samples. The same seed gives the same results."""
    correlation: list[Any] = []
    """Pearson's coefficients between pairs of random inputs, as in `[["fc", "ft", 0.8]]`."""


class Storage(Table):
    """`[storage]` says how a run writes its results to disk."""

    dtype: Literal["float64", "float32"] = "float64"
    """The type of the stored numbers. `"float32"` halves their size, and the arithmetic stays in
    float64."""
    chunk_points: Whole | None = Field(default=None, ge=1)
    """The most points in one chunk of the store. It changes no result. By default a chunk holds up
    to 16 MB."""


class Reliability(Table):
    """`[reliability]` states the question that `sweep reliability` answers."""

    output: str | None = None
    """The output that resists the demand. The default is the study's first output."""
    demand: Amount = None
    """What the output is compared with, as a number, a quantity or an expression."""
    fails: Literal["below", "above"] | None = None
    """Whether the member fails when the output is below or above the demand. The default is
    `"above"` for a utilisation, and otherwise `"below"`."""
    quantiles: Annotated[list[float], BeforeValidator(one_or_many)] = [0.05, 0.5, 0.95]
    """The quantiles of the output that the method `"sampling"` gives, as fractions."""
    confidence: float = Field(default=0.95, gt=0, lt=1)
    """The confidence level of the bounds on `pf` and `beta`, as a fraction."""
    method: Literal["sampling", "form", "importance"] | None = None
    """How the probability is found. The default is `"sampling"`, or `"importance"` if an input is
    solved for `beta`."""
    cov: float = Field(default=0.02, gt=0, le=0.5)
    """Importance sampling stops when the coefficient of variation of `pf` has fallen to this."""
    max_samples: Whole = Field(default=2**20, ge=2**11, le=2**28)
    """Importance sampling also stops after this many samples at one point."""


class Chart(ChartKeys, Table):
    """Each `[[chart]]` is a chart that a run draws. A kind of chart takes the keys that suit it."""


class Tests(Table):
    """The key `tests` of a chart lays laboratory tests over it. It takes a file name, or this
    table."""

    file: Any
    """The name of a CSV or XLSX file. In Python it may be a DataFrame."""
    x: str | None = None
    """The column, or an expression of columns, that gives each test's x. The default is the column
    named as the chart's x."""
    y: str | dict[str, str] | None = None
    """The same for y. A chart of several outputs takes one for each, as in `{ M = "M_test" }`."""
    where: str | None = None
    """A condition that a test must meet to be drawn."""
    by: str | None = None
    """The column that names each test's series. Each series gets its own marker."""
    panels: dict[str, str] = {}
    """The column or expression that assigns tests to a dimension of panels or pages, if no column
    has the name of that dimension."""
    label: str = "Tests"
    """The name of the tests in the key of the chart."""
    sheet: str | None = None
    """The sheet to read from a workbook."""


class Optimise(Table):
    """`[optimise]` searches some axes for the best design, at each point of the other axes."""

    over: Names
    """The axes to search."""
    require: Names = []
    """Comparisons that a design must meet, besides the code limits and the loads given to its
    models."""
    minimise: Names = []
    """The output or variable to make least. Two objectives in all give a Pareto front."""
    maximise: Names = []
    """The output or variable to make greatest."""
    minimize: Names = []
    """Another spelling of `minimise`."""
    maximize: Names = []
    """Another spelling of `maximise`."""
    permitted: bool = True
    """If false, designs that break a code limit count too."""
    outside_range: bool = False
    """If true, designs outside a model's range count too."""
    front: Whole | None = Field(default=None, ge=1, le=size_caps.DESIGNS_ON_A_FRONT)
    """The most designs on a Pareto front. The default is 1,024, or as few as 64 on a large grid. A
    longer front is an error."""


class Envelope(Table):
    """`[envelope]` checks each member under all its load cases, and keeps the worst case."""

    over: Names
    """The axes that hold the load cases."""
    worst: str | None = None
    """An expression that is greatest in the governing case. The default is the greatest utilisation
    of any model."""
    sheets: Whole = Field(default=200, ge=0)
    """How many members get a calculation sheet, from the worst down."""


class Export(Table):
    """Each `[[export]]` is a file that a run writes beside its store."""

    file: str
    """The name of the file. Its ending sets the format: `.csv`, `.xlsx`, `.nc`, `.md`, `.tex` or
    `.html`."""
    select: dict[str, Any] = {}
    """The value, or list of values, to keep of each dimension that is named."""
    outputs: Names | None = None
    """The outputs to write. The default is all that are stored."""
    rows: Names | None = None
    """The dimensions that run down a two-way table, the outermost first."""
    columns: str | None = None
    """The dimension that runs across a two-way table."""
    sheets: str | None = None
    """The dimension with one sheet, or one block of text, for each of its values."""
    round: dict[str, Any] = {}
    """How to round each output of a two-way table, as in `{ L = "down 0.05 m" }`."""
    units: Any = None
    """The units to write, in the same forms as the study's `units`."""
    permitted: bool = False
    """If true, designs that the code does not permit are left out."""


Tables = Annotated[list[Any], BeforeValidator(one_or_many)]


class Config(Table):
    """These keys stand at the top of the file, before any table."""

    version: Literal[1, 2] = 1
    """Write 2 in a new config, so that its expressions carry units. A config without this key keeps
    its older meaning."""
    units: Any = None
    """The units in which results are shown: `"SI"`, `"US"`, or a table for single variables such as
    `{ rho = "%" }`. It does not change how a bare input is read."""
    model: Any = None
    """The name of a model, or `"file.py:name"` for your own. A list of models compares them along a
    dimension `model`."""
    models: dict[str, Any] | None = None
    """A table of named models that all check the same member. It takes the place of `model`."""
    title: str = ""
    """The title of the charts and the report."""
    outputs: Names | None = None
    """The outputs to store. The default is every output that the models share. The flags and all of
    `[derived]` are always stored."""
    require: Names = []
    """Limits of your own, as comparisons such as `"utilisation <= 0.9"`."""
    inputs: dict[str, Any] = {}
    """The table of the models' inputs and of your own variables."""
    derived: dict[str, Any] = {}
    """The table of further results, which are computed from the outputs."""
    optimise: dict[str, Any] | None = None
    """The table that asks for the best design."""
    optimize: dict[str, Any] | None = None
    """Another spelling of `optimise`."""
    envelope: dict[str, Any] | None = None
    """The table that asks for the worst of several load cases."""
    sampling: dict[str, Any] = {}
    """The table that says how distributions are sampled."""
    reliability: dict[str, Any] = {}
    """The table that states a question of reliability."""
    storage: dict[str, Any] = {}
    """The table that says how results are stored."""
    chart: Tables = []
    """The charts to draw, each in a table of its own under `[[chart]]`."""
    export: Tables = []
    """The files to write, each in a table of its own under `[[export]]`."""
