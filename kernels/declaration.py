"""How a model declares itself. The loop, checks, labels and docs all come from this."""

import inspect
from collections.abc import Callable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field, replace
from functools import cached_property
from typing import Any, Literal


@dataclass(frozen=True)
class Input:
    """A continuous input.

    `above`, `at_least`, `below` and `at_most` are physical bounds: beyond them a point is
    `invalid_input`. `valid` is the range that the source covers: beyond it a point is
    `outside_range`, except for zero where `at_least` is zero. `default` is a number or an
    expression of earlier inputs. An `optional` input may be left out, and so may one whose
    `needed_if` condition is false; the kernel then receives NaN. A blank cell of a table leaves
    out such an input, and gives an `optional` one its default. `differs` says how its meaning
    differs from that of the same name in other models, for a study that shares it among them.
    An `unsigned` input loses its sign. A table may give an area for each unit of the length `per`.
    A `whole` input is a count.

    An input that is given, though `used_if` holds at no point, is reported. If it is `strict` it is
    refused, since it shows that the member is not the one that would be computed. `cap` is a
    value above which it has no more effect. `counts` names the input whose bars this one counts,
    and `diameter_of` the one whose bars it measures.
    """

    unit: str = "1"
    description: str = ""
    _: KW_ONLY
    default: float | str | None = None
    above: float | None = None
    at_least: float | None = None
    below: float | None = None
    at_most: float | None = None
    valid: tuple[float | None, float | None] = (None, None)
    optional: bool = False
    needed_if: str | None = None
    differs: str = ""
    unsigned: bool = False
    per: str | None = None
    whole: bool = False
    used_if: str | None = None
    strict: bool = False
    cap: str | None = None
    counts: str | None = None
    diameter_of: str | None = None

    @property
    def required(self) -> bool:
        return self.default is None and not self.optional and self.needed_if is None

    def but(self, **changes: Any) -> "Input":
        return replace(self, **changes)


@dataclass(frozen=True)
class SectionInput(Input):
    """An outline with holes, bars and tendons. The kernel receives its table, which may be empty.

    After its outputs, a model that takes one returns 0, or the number of one of the `faults`.
    """

    faults: Sequence[str] = ()


@dataclass(frozen=True)
class Option:
    """A choice among named values. The kernel receives the position of the choice.

    In your own model it also equals the choice itself, as in `shape == "circle"`.
    """

    choices: Sequence[str | int | bool]
    description: str = ""
    _: KW_ONLY
    default: str | int | bool | None = None
    optional: bool = False  # a blank cell of a table takes the default
    used_if: str | None = None  # as that of an `Input`

    @property
    def default_position(self) -> int:
        return 0 if self.default is None else list(self.choices).index(self.default)


@dataclass(frozen=True)
class Output:
    """A result.

    A point is `no_solution` where an output is not finite, unless that output is `auxiliary`,
    and where a `resistance` is negative. `flags` names the values of a regime, counted from 1.
    `basis` says whether a strength has the code's safety factors in it. `least` names the output
    below which the member cannot carry this action either; `solve` meets no target under it.
    A `signed` output has a basis but may be negative. A `usage` is a load over a strength.
    """

    unit: str = "1"
    description: str = ""
    _: KW_ONLY
    resistance: bool = False
    auxiliary: bool = False
    flags: Sequence[str] = ()
    basis: Literal["nominal", "design"] | None = None
    least: str | None = None
    signed: bool = False
    usage: bool = False

    @property
    def is_strength(self) -> bool:
        return self.resistance or (self.basis is not None and not self.signed)

    def but(self, **changes: Any) -> "Output":
        return replace(self, **changes)


@dataclass(frozen=True)
class Limit:
    """A rule of a design code: what it is about, as in "minimum steel", and where it stands.

    A `failure` to carry the load is named before any other limit. Limits are numbered by the
    `release` that brought them, so that a new one changes no number that a program knows.
    """

    name: str
    clause: str = ""
    _: KW_ONLY
    failure: bool = False
    release: int = 0

    def __str__(self) -> str:
        return f"{self.name} ({self.clause})" if self.clause else self.name


UTILISATION = "utilisation"


@dataclass(frozen=True)
class LoadCheck:
    """How a design model sets its load against its strength.

    A load is checked where any of the `actions` is given. `formula` gives the `output`, unless the
    kernel returns that itself. `limit` governs, except where a condition of `instead` holds. The
    defaults of the inputs in `shown`, and the `remark`, stand beside every pass.
    """

    actions: tuple[str, ...]
    limit: Limit
    formula: str = ""
    instead: Mapping[str, Limit] = field(default_factory=dict)
    shown: tuple[str, ...] = ()
    remark: str = ""
    output: str = UTILISATION

    @property
    def is_loaded(self) -> str:
        return " or ".join(f"given({action})" for action in self.actions)


@dataclass(frozen=True)
class Step:
    """A line of a model's working: `name` = `expression`, wherever `when` holds.

    The model reference prints it, `explain` evaluates it, and a test holds each output that it
    names to the kernel. With no expression, the value is the kernel's solution. `over` makes it an
    integral over the `concrete`, or a sum over the areas of `bars` or `tendons`; or a `law`, which
    is only defined, for those to use. There `eps` is the strain, from `eps_top` and `kappa`, `z`
    the depth from the top fibre, and `x` and `y` are measured from the centroid.
    """

    name: str
    expression: str = ""
    unit: str = "1"
    clause: str = ""
    when: str = ""
    over: Literal["", "law", "concrete", "bars", "tendons"] = ""


@dataclass(frozen=True)
class Proof:
    """Two expressions that a solution makes equal."""

    left: str
    right: str
    unit: str
    clause: str
    when: str = ""


Equations = Sequence[Step | Proof]


@dataclass(frozen=True)
class Notes:
    """What the model reference tells an engineer before they rely on a model.

    `warnings` maps conditions on the inputs to what the user is told where a result meets one.
    """

    equations: Equations = ()
    checked: Sequence[str] = ()
    unconfirmed: Sequence[str] = ()
    departures: Sequence[str] = ()
    caveats: Sequence[str] = ()
    unchecked_limits: Sequence[str] = ()
    warnings: Mapping[str, str] = field(default_factory=dict)

    def but(self, **changes: Any) -> "Notes":
        return replace(self, **changes)


class Quickly(int):
    """Marks a kernel's last parameter. Where it is true, the kernel leaves out its searches, so
    that it vectorises, and gives NaN where it needed one. Its other results keep every bit."""


def _bundle(parameter: inspect.Parameter, inputs: Mapping[str, Any]) -> tuple[str, ...]:
    fields = () if parameter.name in inputs else getattr(parameter.annotation, "_fields", ())
    return fields if all(it in inputs for it in fields) else ()


@dataclass(frozen=True, eq=False)
class Model:
    """A scalar function of one design point, with its declaration. `model` makes one."""

    name: str
    function: Callable[..., Any]
    summary: str
    source: str
    inputs: Mapping[str, Input | Option]
    outputs: Mapping[str, Output]
    requires: Mapping[str, str] = field(default_factory=dict)
    valid: Mapping[str, str] = field(default_factory=dict)
    no_solution: str = ""
    notes: Notes = field(default_factory=Notes)
    typical: Mapping[str, float] = field(default_factory=dict)
    limits: Mapping[str, Limit] = field(default_factory=dict)
    compiled: bool = True
    renamed: Mapping[str, str] = field(default_factory=dict)  # names given up to a user's own
    check: LoadCheck | None = None
    is_closed_form: bool = False  # its Steps are all its arithmetic, and it has no kernel

    @property
    def returned(self) -> list[str]:
        """The outputs that the function itself gives."""
        by_formula = self.check.output if self.check and self.check.formula else None
        return [name for name in self.outputs if name != by_formula]

    @property
    def parameters(self) -> list[Any]:
        """The input that each takes; or a tuple of inputs, for one that is a NamedTuple of them."""
        found = inspect.signature(self.function).parameters.values()
        taken = [it for it in found if it.annotation is not Quickly]
        return [_bundle(it, self.inputs) or self.renamed.get(it.name, it.name) for it in taken]

    @property
    def can_be_quick(self) -> bool:
        return Quickly in getattr(self.function, "__annotations__", {}).values()

    @cached_property
    def section(self) -> str | None:
        return next((key for key, it in self.inputs.items() if isinstance(it, SectionInput)), None)

    def __call__(self, *arguments: Any, **named: Any) -> Any:
        """The bare function, in Python: with no checks and no status."""
        return self.function(*arguments, **named)

    def __repr__(self) -> str:
        return f"<model {self.name}({', '.join(self.inputs)}) -> {', '.join(self.outputs)}>"


# The latest model declared under each name, so that a config in the same program can name it.
declared_models: dict[str, Model] = {}


def model(
    *,
    inputs: Mapping[str, Input | Option | str],
    outputs: Mapping[str, Output | str],
    source: str = "The user's own model",
    requires: Mapping[str, str] | None = None,
    valid: Mapping[str, str] | None = None,
    no_solution: str = "the model gave no finite result",
    notes: Notes | None = None,
    typical: Mapping[str, float] | None = None,
    name: str | None = None,
    limits: Mapping[str, Limit | str] | None = None,
    compiled: bool = True,
) -> Callable[[Callable[..., Any]], Model]:
    """Declare a model. The function takes inputs by name and returns the outputs in order.

    A bare string stands for an input or output with that unit. `requires` maps conditions on
    the inputs to the reason that a point which breaks one is `invalid_input`. `valid` does the
    same for `outside_range`, and may name outputs too. `limits` maps the conditions that a design
    code sets to their `Limit`, or to its name; `code_limit` gives the first that a point breaks.
    `typical` is an ordinary point, around whose first four inputs `sweep bench` times the model.
    With `compiled=False` the function runs as plain Python, slowly, and may call any library.
    """

    def declare(function: Callable[..., Any]) -> Model:
        function = getattr(function, "py_func", function)
        declared = {key: Input(it) if isinstance(it, str) else it for key, it in inputs.items()}
        for key, parameter in inspect.signature(function).parameters.items():
            if _bundle(parameter, declared) or parameter.annotation is Quickly:
                continue
            if key not in declared:
                raise ValueError(f"{function.__name__}: the parameter {key} is not in `inputs`")
            it = declared[key]
            if parameter.default is not parameter.empty and it.default is None:
                declared[key] = replace(it, default=parameter.default)
        if not outputs:
            raise ValueError(f"{function.__name__}: `outputs` is empty")
        if clashes := [key for key in outputs if key in declared or key == "status"]:
            raise ValueError(f"{function.__name__}: the output name {clashes[0]} is taken")
        declared_models[name or function.__name__] = made = Model(
            name=name or function.__name__,
            function=function,
            summary=(inspect.getdoc(function) or "").split("\n\n")[0].replace("\n", " "),
            source=source,
            inputs=declared,
            outputs={key: Output(it) if isinstance(it, str) else it for key, it in outputs.items()},
            requires=dict(requires or {}),
            valid=dict(valid or {}),
            no_solution=no_solution,
            notes=notes or Notes(),
            typical=dict(typical or {}),
            compiled=compiled,
            limits={
                rule: Limit(it) if isinstance(it, str) else it
                for rule, it in (limits or {}).items()
            },
        )
        return made

    return declare
