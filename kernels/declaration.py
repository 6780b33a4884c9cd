"""How a model declares itself. The loop, checks, labels and docs all come from this."""

import inspect
from collections.abc import Callable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field, replace
from functools import cached_property
from typing import Any, Literal, TypeVar


@dataclass(frozen=True)
class Input:
    """Declare a numeric input of a model, for `sweep.model`.

    Most inputs need only a unit and a description. Where a parameter is a condition or an
    expression, write it as text that uses the names of the model's inputs, such as `"As > 0"`.

    Parameters
    ----------
    unit : str, default "1"
        The unit in which your function receives the value. `"1"` means a pure number.
    description : str, optional
        What the input is. Charts and tables use this text in their labels.
    default : float or str, optional
        The value that is used if the input is not given. It is a number in `unit`, or an expression
        of inputs that are declared earlier.
    above, at_least, below, at_most : float, optional
        The bounds of what is physically possible, in `unit`. A point beyond a bound has no result,
        and gets the status `invalid_input`.
    valid : tuple of (float or None, float or None), optional
        The least and the greatest value that the model's source covers, in `unit`. `None` leaves
        that end open. A point beyond this range is computed, and gets the status `outside_range`.
        If `at_least` is zero, zero always counts as within the range.
    optional : bool, default False
        If true, the input may be left out, or left blank in a table. It then takes its default. If
        it has no default, your function receives NaN.
    needed_if : str, optional
        The condition under which the input is needed. Where the condition is false, the input may
        be left out, and your function receives NaN.
    differs : str, optional
        What the input means here, if other models use the same name for something else. A study
        that shares the input among such models gives a warning with this text.
    unsigned : bool, default False
        If true, your function receives the absolute value.
    per : str, optional
        For an area, the name of an input that is a length. A table may then give the area per unit
        of that length, as in mm²/m.
    whole : bool, default False
        If true, the input is a count, and must be a whole number.
    used_if : str, optional
        The condition under which the input has an effect. If the input is given and the condition
        holds at no point, a warning says so.
    strict : bool, default False
        If true, giving the input where it has no effect is an error. Use this where such an input
        shows that the user has another member in mind, as a web thickness for a circle does.
    cap : str, optional
        An expression for the value, in `unit`, above which the input has no further effect.
    counts : str, optional
        For a number of bars, the name of the input that gives the area of those bars.
    diameter_of : str, optional
        For a bar diameter, the name of the input that gives the area of those bars.
    national : str, optional
        An expression that gives the default under each choice of the option `annex`. `default` is
        then the value that the code recommends.
    minor : bool, default False
        If true, the default is a constant of the design code, and captions do not list it unless an
        annex is chosen.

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
    """Declare an input that is a choice among named values, for `sweep.model`.

    Your function receives the position of the choice, counted from 0. In your own model, you can
    also compare the option with the choice itself, as in `shape == "circle"`.

    Parameters
    ----------
    choices : sequence of str, int or bool
        The values that the option may take.
    description : str, optional
        What is being chosen. Charts and tables use this text in their labels.
    default : str, int or bool, optional
        The choice that is used if the option is not given. The default is the first of `choices`.
    optional : bool, default False
        If true, a blank cell in a table takes the default choice.
    used_if : str, optional
        The condition under which the option has an effect. If the option is given and the condition
        holds at no point, a warning says so.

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
    """Declare a result of a model, for `sweep.model`.

    Parameters
    ----------
    unit : str, default "1"
        The unit in which your function returns the value. `"1"` means a pure number.
    description : str, optional
        What the output is. Charts and tables use this text in their labels.
    resistance : bool, default False
        If true, the output is a strength. A point where it is negative gets the status
        `no_solution`.
    auxiliary : bool, default False
        If true, the output may be NaN or infinite. Otherwise such a value gives the point the
        status `no_solution`.
    flags : sequence of str, optional
        For an output that numbers a regime, such as a mode of failure, the names of its values 1, 2
        and so on.
    basis : {"nominal", "design", "mean", "bound"}, optional
        The kind of strength. A "design" strength includes the code's safety factors, and a
        "nominal" strength does not. A "mean" strength is fitted to tests, about half of which
        carried less. A "bound" is an upper bound from the theory of plasticity.
    least : str, optional
        The name of another output, which gives the least action that the member can carry. `solve`
        does not meet a target that is below that value.
    signed : bool, default False
        If true, the output has a `basis`, but may be negative and is not itself a strength.
    usage : bool, default False
        If true, the output is a utilisation, which is a load divided by a strength.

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
    """Declare a rule of a design code, for the `limits` of `sweep.model`.

    Where a point breaks the rule, the result `code_limit` names it.

    Parameters
    ----------
    name : str
        What the rule is about, such as "minimum steel".
    clause : str, optional
        The code and the clause that state the rule.
    failure : bool, default False
        If true, breaking the rule means that the member fails under its load. Such a rule is
        reported before any other that is broken.
    release : int, default 0
        The release of the model that added the rule. Limits are numbered in the order of their
        releases, so adding a rule does not change the values of `code_limit` for the older rules.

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
    """Make a model from a Python function that computes one point.

    Use this as a decorator. The function takes its inputs by name, and returns its outputs in the
    order in which they are declared. It should return NaN where there is no solution. Write each
    condition as text, such as `"d <= h"`.

    Parameters
    ----------
    inputs : mapping of str to Input, Option or str
        The declaration of each input, by name. A unit alone, such as `"mm"`, is short for an
        `Input` in that unit.
    outputs : mapping of str to Output or str
        The declaration of each output, in the order in which the function returns them. A unit
        alone is short for an `Output` in that unit.
    source : str, optional
        The paper or the code that the formulas come from. Charts and reports cite it.
    requires : mapping of str to str, optional
        Conditions that the inputs must meet, each with the reason to report if it is broken. A
        point that breaks one has no result, and gets the status `invalid_input`.
    valid : mapping of str to str, optional
        Conditions that mark the model's range, each with the reason to report if it is broken. They
        may use outputs as well as inputs. A point that breaks one is computed, and gets the status
        `outside_range`.
    no_solution : str, optional
        The reason to report for a point where the function gives no finite result.
    notes : Notes, optional
        The equations and cautions that describe a built-in model. Your own model does not need
        them.
    typical : mapping of str to float, optional
        The inputs of an ordinary member, in their declared units. `sweep bench` times the model
        near this point, by varying the first four inputs.
    name : str, optional
        The model's name. The default is the name of the function.
    limits : mapping of str to Limit or str, optional
        The conditions that a design code sets, each with its `Limit` or with just a name for that
        limit. The result `code_limit` names the first one that a point breaks.
    compiled : bool, default True
        If false, the function runs as plain Python instead of being compiled. That is slow, but the
        function may then call any library.

    Returns
    -------
    callable
        The decorator that turns the function into a model.

    Raises
    ------
    ValueError
        If a parameter of the function is not in `inputs`, if `outputs` is empty, or if an output is
        called `status` or has the name of an input. The decorator raises this error.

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
