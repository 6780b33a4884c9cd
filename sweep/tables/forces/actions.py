"""Which of a frame's internal forces is which action of a model.

CSI's "Frame Element Internal Forces Output Conventions": P is positive in tension, a positive M3
compresses the +2 face, and a positive M2 the +3 face. Seen from end I with axis 2 up, axis 3
points to the right, so both moments have the signs of Mx and My.
"""

from collections.abc import Sequence
from typing import NamedTuple

from kernels.declaration import Input, Model
from sweep.errors import InputError, listed
from sweep.tables.loads import FORCE, MOMENT, actions_of


class Feed(NamedTuple):
    action: str
    force: str  # as the export names it
    unit: str
    sign: int = 1

    def __str__(self) -> str:
        return f"{self.action} = {'-' if self.sign < 0 else ''}{self.force}"


_FEEDS = {
    feed.action: feed
    for feed in (
        Feed("N", "P", FORCE, sign=-1),
        Feed("Vu", "V2", FORCE),
        Feed("Tu", "T", MOMENT),
        Feed("Mx", "M3", MOMENT),
        Feed("Mu", "M3", MOMENT),
        Feed("My", "M2", MOMENT),
    )
}


def _loads_of(model: Model) -> dict[str, Input]:
    return {
        name: declared
        for name, declared in model.inputs.items()
        if isinstance(declared, Input)
        and (declared.unit in (FORCE, MOMENT) or name in actions_of(model))
    }


def _is_internal_force(name: str, declared: Input) -> bool:
    """A load that has one sign only is a reaction, or acts on a whole member."""
    has_either_sign = declared.above is None and declared.at_least is None
    return name in _FEEDS and has_either_sign and "joint" not in declared.description


def feeds_for(models: Sequence[Model]) -> list[Feed]:
    """Return the actions that the models take. One that checks no section of a frame is refused."""
    taken = set()
    for model in models:
        loads = _loads_of(model)
        others = [name for name in loads if not _is_internal_force(name, loads[name])]
        if others and (model.check or _FEEDS.keys() & others):
            described = "; ".join(f"{name}: {loads[name].description}" for name in others[:3])
            raise InputError(
                f"{model.name} takes loads that are not the forces at one station of a frame "
                f"({described}). Leave out the forces option, and map its loads yourself."
            )
        taken |= loads.keys() - others
    if not any(model.check and taken.intersection(actions_of(model)) for model in models):
        raise InputError(
            f"there is no load for the forces to feed in {listed(model.name for model in models)}. "
            "Choose a model that checks one, such as ec2_column_check or aci318_flexure."
        )
    return [feed for action, feed in _FEEDS.items() if action in taken]
