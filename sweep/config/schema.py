"""The keys of a config. docs/reference/config.md explains them."""

from typing import Annotated, Any, Literal, Self, get_args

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
            choices = get_args(cls.model_fields[key].annotation)
            choices = get_args(choices[0]) or choices
            raise unknown(key, problem["input"], choices)
        reason = problem["msg"].replace("Input should", "must").replace("a valid ", "of type ")
        raise InputError(f"{key}: {reason}, not {str(problem['input'])[:60]!r}.")


class Labelled(Table):
    unit: str | None = None
    description: str | None = None


class Constant(Labelled):
    value: Amount


class Values(Labelled):
    values: list[Any] | InstanceOf[amounts.ValuesWithUnit]


class Rows(Table):
    rows: list[dict[str, Any]] | dict[str, Any]
    by: Names = []
    labels: dict[str, list[Any]] | None = None  # columns that only tell the rows apart


class RowsInFile(Table):
    rows: Any  # the name of a file, or a DataFrame
    by: Names = []
    forces: str | None = None
    sheet: str | None = None


class Span(Labelled):
    start: Amount
    stop: Amount
    num: Whole | None = None
    step: Amount = None
    scale: Literal["linear", "log"] = "linear"


class Formula(Labelled):
    expr: str


class Derived(Formula):
    flags: list[str] = []


class Random(Labelled):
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
    mean: Amount = None
    cov: Amount = None
    std: Amount = None
    shape: Amount = None
    scale: Amount = None
    low: Amount = None
    mode: Amount = None
    high: Amount = None
    values: list[Any] | None = None
    weights: list[float] | None = None


class Inverse(Labelled):
    solve: str
    target: Amount
    low: Amount
    high: Amount
    meet: Literal["at_least", "at_most"] = "at_least"
    find: Literal["least", "greatest"] = "least"
    permitted: bool = False


class Sampling(Table):
    n: Whole = Field(default=2**14, ge=2, le=size_caps.AXIS_LENGTH)
    seed: Whole = Field(default=0, ge=0)
    correlation: list[Any] = []


class Storage(Table):
    dtype: Literal["float64", "float32"] = "float64"
    chunk_points: Whole | None = Field(default=None, ge=1)


class Reliability(Table):
    output: str | None = None
    demand: Amount = None
    fails: Literal["below", "above"] | None = None
    quantiles: Annotated[list[float], BeforeValidator(one_or_many)] = [0.05, 0.5, 0.95]
    confidence: float = Field(default=0.95, gt=0, lt=1)
    method: Literal["sampling", "form", "importance"] | None = None
    cov: float = Field(default=0.02, gt=0, le=0.5)
    max_samples: Whole = Field(default=2**20, ge=2**11, le=2**28)


class Chart(ChartKeys, Table):
    """A `[[chart]]`. Its keys are declared in `chart_keys`."""


class Tests(Table):
    file: Any  # its name, or a DataFrame
    x: str | None = None
    y: str | dict[str, str] | None = None  # or one for each of several outputs
    where: str | None = None
    by: str | None = None
    panels: dict[str, str] = {}  # the column or expression for a dimension of panels or pages
    label: str = "Tests"
    sheet: str | None = None


class Optimise(Table):
    over: Names
    require: Names = []
    minimise: Names = []
    maximise: Names = []
    minimize: Names = []
    maximize: Names = []
    permitted: bool = True
    outside_range: bool = False
    front: Whole | None = Field(default=None, ge=1, le=size_caps.DESIGNS_ON_A_FRONT)


class Envelope(Table):
    over: Names
    worst: str | None = None
    sheets: Whole = Field(default=200, ge=0)


class Export(Table):
    file: str
    select: dict[str, Any] = {}
    outputs: Names | None = None
    rows: Names | None = None
    columns: str | None = None
    sheets: str | None = None
    round: dict[str, Any] = {}
    units: Any = None
    permitted: bool = False


Tables = Annotated[list[Any], BeforeValidator(one_or_many)]


class Config(Table):
    version: Literal[1, 2] = 1
    units: Any = None
    model: Any = None
    models: dict[str, Any] | None = None
    title: str = ""
    outputs: Names | None = None
    require: Names = []
    inputs: dict[str, Any] = {}
    derived: dict[str, Any] = {}
    optimise: dict[str, Any] | None = None
    optimize: dict[str, Any] | None = None
    envelope: dict[str, Any] | None = None
    sampling: dict[str, Any] = {}
    reliability: dict[str, Any] = {}
    storage: dict[str, Any] = {}
    chart: Tables = []
    export: Tables = []
