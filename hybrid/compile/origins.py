"""Which constraints each of the kernel's propagators stands for."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from ..model.constraints import Constraint


@dataclass(eq=False)
class Origins:
    """Each list runs beside the system's list of that name."""

    rows: list[Sequence[Constraint]] = field(default_factory=list)  # comparisons of the same term share a row
    reified: list[Constraint] = field(default_factory=list)
    selections: list[Constraint] = field(default_factory=list)
    all_different: list[Constraint] = field(default_factory=list)
    cardinalities: list[Constraint] = field(default_factory=list)
    tables: list[Constraint] = field(default_factory=list)
    hulls: list[Constraint] = field(default_factory=list)

    def filter(self, index: int) -> Constraint:
        for listed in (self.all_different, self.cardinalities, self.tables):
            if index < len(listed):
                return listed[index]
            index -= len(listed)
        return self.hulls[index]
