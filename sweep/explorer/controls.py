"""How the user has set the explorer's menus, boxes and sliders."""

from dataclasses import dataclass, field

from sweep.study.definition import MODEL

ROLES = ("x", "y", "z", "hue", "col", "row", "along")
SWITCHES = ("xlog", "ylog", "code_limits", "compares")


@dataclass
class Controls:
    x: str
    y: str
    positions: dict[str, int]  # of the slider of every dimension, drawn or not
    z: str | None = None  # what colours a map
    hue: str | None = None
    col: str | None = None
    row: str | None = None
    along: str | None = None  # what the curves follow, if x and y are both outputs
    more_y: list[str] = field(default_factory=list)  # outputs with panels of their own
    chosen: dict[str, list[int]] = field(default_factory=dict)  # on dimensions that are drawn
    own_values: dict[str, list[float] | list[str]] = field(default_factory=dict)  # off an axis
    constants: dict[str, float] = field(default_factory=dict)  # those that have been moved
    names: dict[str, str] = field(default_factory=dict)  # of constants, such as a set of bars
    system: str | None = None  # None shows each variable as the study does
    xlog: bool = False
    ylog: bool = False
    code_limits: bool = True
    compares: bool = False  # each model has curves of its own, beside those of the hue

    @property
    def is_of_another_member(self) -> bool:
        """Whether an input has a value that the study does not give it."""
        return bool(self.constants or self.own_values)

    @property
    def outputs_on_y(self) -> list[str]:
        has_one = self.z or self.y in self.positions
        more = [] if has_one else [name for name in self.more_y if name != self.x]
        return list(dict.fromkeys([self.y, *more]))

    @property
    def facets(self) -> list[str]:
        return [dim for dim in (self.row, self.col) if dim]

    @property
    def series(self) -> list[str]:
        """The dimensions that tell curves apart."""
        if self.z:
            return []
        is_free = MODEL not in (self.x, self.y, self.hue, self.along, *self.facets)
        return [dim for dim in (MODEL if self.compares and is_free else None, self.hue) if dim]

    def give_role(self, role: str, name: str | None) -> None:
        """Set a menu. A name that had another role gives that up, or swaps x for y."""
        former = getattr(self, role)
        setattr(self, role, name)
        for other in ROLES:
            if name and other != role and getattr(self, other) == name:
                if other not in ("x", "y"):
                    setattr(self, other, None)
                elif role in ("x", "y"):
                    setattr(self, other, former)
        for dim in filter(None, (former, name)):
            self.chosen.pop(dim, None)
            self.own_values.pop(dim, None)
