"""The unit of an expression that holds no factor of its own."""

from collections.abc import Mapping

from sweep.expressions.tree import Call, Quantity, Tree

Powers = dict[str, float]
_KEEP_THE_UNIT = ("+", "-", "negative", "abs", "min", "max")
_ROOTS = {"sqrt": 1 / 2, "cbrt": 1 / 3}


def _as_unit(powers: Powers) -> str:
    return " ".join(f"{unit}^{power:g}" for unit, power in sorted(powers.items()) if power)


def holds_a_factor(tree: Tree) -> bool:
    """An exponent, a zero and a number in a condition scale nothing."""
    if not isinstance(tree, Call):
        return type(tree) is float and tree != 0
    parts = {"**": tree.arguments[:1], "where": tree.arguments[1:]}
    return any(map(holds_a_factor, parts.get(tree.operation, tree.arguments)))


def unit_of(tree: Tree, known: Mapping[str, Powers | None]) -> Powers | None:
    """None where the expression holds a factor, or a name whose unit is not known."""
    if isinstance(tree, Quantity):
        return {} if tree.unit == "1" else {tree.unit: 1}
    if not isinstance(tree, Call):
        return known.get(tree) if isinstance(tree, str) else None
    operation, parts = tree
    if operation in (*_KEEP_THE_UNIT, "where"):
        terms = [unit_of(part, known) for part in parts[operation == "where" :] if part != 0.0]
        same = None not in terms and len({_as_unit(term or {}) for term in terms}) == 1
        return terms[0] if same else None
    first = unit_of(parts[0], known)
    power = parts[1] if operation == "**" else _ROOTS.get(operation)
    if first is not None and isinstance(power, float):
        return {unit: exponent * power for unit, exponent in first.items()}
    if first is None or operation not in ("*", "/") or (last := unit_of(parts[1], known)) is None:
        return None
    sign = 1 if operation == "*" else -1
    return {unit: first.get(unit, 0) + sign * last.get(unit, 0) for unit in first | last}
