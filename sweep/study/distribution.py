"""A random input of a study, whose parameters may depend on the grid."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from sweep.errors import InputError
from sweep.expressions.arrays import compute
from sweep.expressions.tree import Call, Tree, names
from sweep.grid.distributions import Law, law
from sweep.grid.from_scipy import ScipyLaw


@dataclass(frozen=True)
class Distribution:
    kind: str
    words: str = field(compare=False, repr=False)
    parameters: tuple[tuple[str, Tree], ...] = ()
    choices: tuple[tuple[float, ...], ...] = ()  # the values, and their shares
    from_scipy: ScipyLaw | None = None

    @property
    def depends_on(self) -> list[str]:
        return names(Call("", tuple(tree for _, tree in self.parameters)))

    def _at(self, values: Mapping[str, Any]) -> tuple[Law, str | None]:
        if self.from_scipy:
            return self.from_scipy, None
        if self.choices:
            return Law("choice", self.choices), None
        return law(self.kind, {key: compute(tree, values) for key, tree in self.parameters})

    def at(self, values: Mapping[str, Any]) -> Law:
        return self._at(values)[0]

    def check(self, values: Mapping[str, Any]) -> None:
        if reason := self._at(values)[1]:
            raise InputError(reason)
