"""`require`: the user's own limits, beside those of the code."""

import re
from collections.abc import Callable, Iterable

from kernels.declaration import Input, Limit, Model
from sweep import units
from sweep.errors import InputError, concerning
from sweep.expressions.measures import Measure, in_unit
from sweep.expressions.parsing import parse
from sweep.expressions.tree import Tree, names

Requirements = dict[Limit, Tree]
_ENDS_IN_A_QUANTITY = re.compile(rf"(.*[<>=]\s*)({units.NUMBER}\s*[^\W\d][^<>='\"]*|.*\d\s*[%°])")


def parse_requirement(text: str) -> Tree:
    """The last term may be written with its unit, as in `M_design >= 180 kip*ft`."""
    try:
        return parse(text)
    except InputError:
        if not (match := _ENDS_IN_A_QUANTITY.fullmatch(text)):
            raise
    return parse(f"{match[1]}quantity('{match[2]}')")


def read_requirements(texts: Iterable[str] | str | None) -> Requirements:
    found = {}
    for text in [texts] if isinstance(texts, str) else texts or ():
        if not isinstance(text, str):
            raise InputError('require: give comparisons as text, as in "M_design >= 250".')
        words = " ".join(text.split())
        with concerning(f"requirement {words}"):
            found[Limit(f"requirement {words}")] = parse_requirement(words)
    return found


def names_in(requirements: Requirements) -> list[str]:
    return list(dict.fromkeys(name for tree in requirements.values() for name in names(tree)))


def measures_of(model: Model) -> dict[str, Measure]:
    inputs = {name: declared for name, declared in model.inputs.items() if type(declared) is Input}
    found = {name: in_unit(name, declared.unit) for name, declared in inputs.items()}
    for name, output in model.outputs.items():
        found[name] = in_unit(
            name, output.unit, is_strength=output.is_strength, is_usage=output.usage
        )
    return found


def with_units(requirements: Requirements, converted: Callable[[Tree], Tree]) -> Requirements:
    """Brings the two sides of each requirement to one unit."""
    found = {}
    for limit, tree in requirements.items():
        with concerning(limit.name):
            found[limit] = converted(tree)
    return found
