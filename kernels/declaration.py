"""How a model declares itself. The loop, checks, labels and docs all come from this."""

import inspect
from collections.abc import Callable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field, replace
from functools import cached_property
from typing import Any, Literal, TypeVar


@dataclass(frozen=True)
class Input:
    """A continuous input of a model.

    A condition is text, in the names of the model's inputs, such as ``"As > 0"``.

    Parameters
    ----------
    unit : str
        The unit in which the function receives the value. ``"1"`` is a pure number.
    description : str
        What the input is, for labels and the model's reference.
    default : float or str, optional
        A number in `unit`, or an expression of earlier inputs.
    above, at_least, below, at_most : float, optional
        Physical bounds, in `unit`. A point beyond one is ``invalid_input``.
    valid : tuple of (float or None, float or None)
        The range that the source covers, in `unit`. A point beyond it is computed and flagged
        ``outside_range``. Zero is in range where `at_least` is zero.
    optional : bool
        The input may be left out, also by a blank cell of a table. It then takes its default.
        With no default, the function receives NaN.
    needed_if : str, optional
        A condition. Where it is false, the input may be left out and the function receives NaN.
    differs : str
        How the meaning differs from that of the same name in other models. A study that shares
        the input among them says so.
    unsigned : bool
        The sign is dropped.
    per : str, optional
        The input of length for each unit of which a table may give this area, as in mm²/m.
    whole : bool
        The input is a count.
    used_if : str, optional
        The condition under which the input has an effect. If the input is given and this holds at
        no point, the user is told.
    strict : bool
        An input that has no effect is refused, since it shows that the member is not the one that
        would be computed.
    cap : str, optional
        An expression for the value, in `unit`, above which the input has no more effect.
    counts : str, optional
        The input of area whose bars this one counts.
    diameter_of : str, optional
        The input of area whose bars have this diameter.
    national : str, optional
        An expression for the default under each choice of the option ``annex``. `default` is then
        the recommended value.
    minor : bool
        The default is a code's own constant, which captions leave out unless an annex is chosen.

    Examples
    --------
    >>> import sweep
    >>> sweep.Input("mm", "effective depth", above=0, valid=(100, 2000)).required
    True
    >>> sweep.Input("mm", "lever arm", default="0.9 * d").required
    False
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
    national: str | None = None
    minor: bool = False

    @property
    def when_absent(self) -> float | str | None:
        """The default, as it depends on any annex."""
        return self.national or self.default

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
    """An input that is a choice among named values.

    The function receives the position of the choice. In your own model it also equals the choice
    itself, as in ``shape == "circle"``.

    Parameters
    ----------
    choices : sequence of str, int or bool
        The values that the option may take.
    description : str
        What is chosen, for labels and the model's reference.
    default : str, int or bool, optional
        One of the `choices`. Without it, the first is the default.
    optional : bool
        A blank cell of a table takes the default.
    used_if : str, optional
        The condition under which the option has an effect, as for an `Input`.

    Examples
    --------
    >>> import sweep
    >>> sweep.Option((2014, 2019), "edition of the code", default=2019).default_position
    1
    """

    choices: Sequence[str | int | bool]
    description: str = ""
    _: KW_ONLY
    default: str | int | bool | None = None
    optional: bool = False
    used_if: str | None = None

    @property
    def default_position(self) -> int:
        return 0 if self.default is None else list(self.choices).index(self.default)


@dataclass(frozen=True)
class TitledOption(Option):
    """An option with the `titles` by which a chart names its choices."""

    # Out of the repr, from which a model's digest is taken: a title decides no number.
    titles: Mapping[str, str] = field(kw_only=True, repr=False, compare=False)


@dataclass(frozen=True)
class Output:
    """A result of a model.

    Parameters
    ----------
    unit : str
        The unit in which the function returns the value. ``"1"`` is a pure number.
    description : str
        What the output is, for labels and the model's reference.
    resistance : bool
        The output is a strength, and a point where it is negative is ``no_solution``.
    auxiliary : bool
        The output may be NaN or infinite. Where any other is, the point is ``no_solution``.
    flags : sequence of str
        For an output that tells a regime, the names of its values, counted from 1.
    basis : {"nominal", "design", "mean", "bound"}, optional
        Whether a strength has the code's safety factors in it: a design strength has. A mean is
        fitted to tests, and about half of them carried less. A bound is plasticity's upper bound.
    least : str, optional
        The output below which the member cannot carry this action either. ``solve`` meets no
        target under it.
    signed : bool
        The output has a `basis`, but may be negative and is not itself a strength.
    usage : bool
        The output is a load over a strength.

    Examples
    --------
    >>> import sweep
    >>> sweep.Output("kN·m", "moment resistance", resistance=True, basis="design").is_strength
    True
    """

    unit: str = "1"
    description: str = ""
    _: KW_ONLY
    resistance: bool = False
    auxiliary: bool = False
    flags: Sequence[str] = ()
    basis: Literal["nominal", "design", "mean", "bound"] | None = None
    least: str | None = None
    signed: bool = False
    usage: bool = False

    @property
    def lack_of_margin(self) -> str:
        """What the strength is, in words, if no member may be designed to it."""
        return {"mean": "a mean", "bound": "an upper bound"}.get(self.basis or "", "")

    @property
    def is_strength(self) -> bool:
        return self.resistance or (self.basis is not None and not self.signed)

    def but(self, **changes: Any) -> "Output":
        return replace(self, **changes)


@dataclass(frozen=True)
class Limit:
    """A rule of a design code, which ``code_limit`` names where a point breaks it.

    Parameters
    ----------
    name : str
        What the rule is about, as in "minimum steel".
    clause : str
        Where the rule stands in its code.
    failure : bool
        To break the rule is to fail under the load. That is named before any other limit.
    release : int
        Which release of the model brought the rule. Limits are numbered in that order, so that a
        new one changes no number that a program knows.

    Examples
    --------
    >>> import sweep
    >>> print(sweep.Limit("minimum steel", "ACI 318-19, 9.6.1.2"))
    minimum steel (ACI 318-19, 9.6.1.2)
    """

    name: str
    clause: str = ""
    _: KW_ONLY
    failure: bool = False
    release: int = 0

    def __str__(self) -> str:
        return f"{self.name} ({self.clause})" if self.clause else self.name


UTILISATION = "utilisation"
ANNEX = "annex"


@dataclass(frozen=True)
class LoadCheck:
    """How a design model sets its load against its strength.

    A load is checked where any of the `actions` is given. `formula` gives the `output`, unless the
    kernel returns that itself. `limit` governs, except where a condition of `instead` holds. The
    defaults of the inputs in `shown`, and the `remark`, stand beside every pass. So do the words in
    `absent`, where none of their inputs is given. Nothing is checked without those in `needs`.
    """

    actions: tuple[str, ...]
    limit: Limit
    formula: str = ""
    instead: Mapping[str, Limit] = field(default_factory=dict)
    shown: tuple[str, ...] = ()
    remark: str = ""
    output: str = UTILISATION
    absent: Mapping[tuple[str, ...], str] = field(default_factory=dict)
    needs: tuple[str, ...] = ()

    @property
    def is_loaded(self) -> str:
        any_action = " or ".join(f"given({action})" for action in self.actions)
        needed = "".join(f" and given({name})" for name in self.needs)
        return f"({any_action}){needed}" if needed else any_action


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


def _bundled_inputs(parameter: inspect.Parameter, inputs: Mapping[str, Any]) -> tuple[str, ...]:
    """The inputs that a parameter stands for, if it is annotated as a NamedTuple of them.

    The loop passes a plain tuple, so the kernel makes the NamedTuple from it.
    """
    if parameter.name in inputs:
        return ()
    fields = getattr(parameter.annotation, "_fields", ())
    return fields if all(name in inputs for name in fields) else ()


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
        """For each parameter of the function, the name of its input, or a tuple of such names."""
        return [
            _bundled_inputs(parameter, self.inputs) or self.renamed.get(name, name)
            for name, parameter in inspect.signature(self.function).parameters.items()
            if parameter.annotation is not Quickly
        ]

    @cached_property
    def required(self) -> dict[str, Input]:
        """The inputs that must always be given."""
        return {
            name: declared
            for name, declared in self.inputs.items()
            if isinstance(declared, Input) and declared.required
        }

    @cached_property
    def can_be_quick(self) -> bool:
        return Quickly in getattr(self.function, "__annotations__", {}).values()

    @cached_property
    def section(self) -> str | None:
        """The name of the input that is a section, if the model takes one."""
        for name, declared in self.inputs.items():
            if isinstance(declared, SectionInput):
                return name
        return None

    def __call__(self, *arguments: Any, **named: Any) -> Any:
        """The bare function, in Python: with no checks and no status."""
        return self.function(*arguments, **named)

    def __repr__(self) -> str:
        return f"<model {self.name}({', '.join(self.inputs)}) -> {', '.join(self.outputs)}>"


# A user's latest model of each name, so that a config in the same program can name it.
declared_models: dict[str, Model] = {}


Declared = TypeVar("Declared")


def _spelt_out(
    entries: Mapping[str, Declared | str], from_text: Callable[[str], Declared]
) -> dict[str, Declared]:
    return {
        key: from_text(entry) if isinstance(entry, str) else entry for key, entry in entries.items()
    }


def _inputs_of(
    function: Callable[..., Any], inputs: Mapping[str, Input | Option | str]
) -> dict[str, Input | Option]:
    """The declared inputs. One with no default takes that of the function's parameter."""
    declared: dict[str, Input | Option] = _spelt_out(inputs, Input)
    for name, parameter in inspect.signature(function).parameters.items():
        if _bundled_inputs(parameter, declared) or parameter.annotation is Quickly:
            continue
        if name not in declared:
            raise ValueError(f"{function.__name__}: the parameter {name} is not in `inputs`")
        if parameter.default is not parameter.empty and declared[name].default is None:
            declared[name] = replace(declared[name], default=parameter.default)
    return declared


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
    """Declare a function of one design point as a model.

    The function takes its inputs by name, and returns its outputs in order. It returns NaN where
    there is no solution. A condition is text, such as ``"d <= h"``.

    Parameters
    ----------
    inputs : mapping of str to Input, Option or str
        Each input, by name. A string stands for an `Input` in that unit.
    outputs : mapping of str to Output or str
        Each output, in the order in which the function returns them. A string stands for an
        `Output` in that unit.
    source : str
        Where the formulas come from.
    requires : mapping of str to str, optional
        Conditions on the inputs, each with the reason that a point which breaks it is
        ``invalid_input``.
    valid : mapping of str to str, optional
        The same for ``outside_range``. These conditions may name outputs too.
    no_solution : str
        The reason that is given for a point with no result.
    notes : Notes, optional
        The equations and cautions of a shipped model's reference.
    typical : mapping of str to float, optional
        An ordinary point, in the inputs' units. ``sweep bench`` times the model around its first
        four inputs.
    name : str, optional
        The model's name, if it is not the function's.
    limits : mapping of str to Limit or str, optional
        The conditions that a design code sets, each with its `Limit` or that limit's name.
        ``code_limit`` gives the first that a point breaks.
    compiled : bool
        If false, the function runs as plain Python. That is slow, but it may call any library.

    Returns
    -------
    callable
        A decorator, which makes the function a model.

    Raises
    ------
    ValueError
        From the decorator, if a parameter of the function is not in `inputs`, if `outputs` is
        empty, or if an output is named ``status`` or as an input is.

    Examples
    --------
    >>> import sweep
    >>> @sweep.model(inputs={"As": "mm²", "d": "mm", "fy": "MPa"}, outputs={"M": "kN·m"})
    ... def lever_arm(As, d, fy=500):
    ...     return As * fy * 0.9 * d / 1e6
    >>> sweep.evaluate(lever_arm, As=1000, d=[400, 600])["M"].values.tolist()
    [180.0, 270.0]
    """

    def declare(function: Callable[..., Any]) -> Model:
        function = getattr(function, "py_func", function)
        declared = _inputs_of(function, inputs)
        if not outputs:
            raise ValueError(f"{function.__name__}: `outputs` is empty")
        if clashes := [key for key in outputs if key in declared or key == "status"]:
            raise ValueError(f"{function.__name__}: the output name {clashes[0]} is taken")
        made = Model(
            name=name or function.__name__,
            function=function,
            summary=(inspect.getdoc(function) or "").split("\n\n")[0].replace("\n", " "),
            source=source,
            inputs=declared,
            outputs=_spelt_out(outputs, Output),
            requires=dict(requires or {}),
            valid=dict(valid or {}),
            no_solution=no_solution,
            notes=notes or Notes(),
            typical=dict(typical or {}),
            compiled=compiled,
            limits=_spelt_out(limits or {}, Limit),
        )
        if not str(function.__module__).startswith("kernels."):
            declared_models[made.name] = made
        return made

    return declare
