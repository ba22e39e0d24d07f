"""A separator as a newcomer would add it: of the 0/1 variables named `pick...`, the model lets at most one be 1."""

from hybrid._kernel import When


class Clique:
    when = When.ROOT
    taken = 0

    def __init__(self, compiled):
        self.columns = [k for variable, k in compiled.position.items() if variable.name.startswith("pick")]

    def separate(self, point, pool):
        added = pool.add_cut([(k, (-1, -1)) for k in self.columns], (1, 1), point)
        Clique.taken += added
        return added
