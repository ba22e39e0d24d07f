"""A heuristic as a newcomer would add one."""


class UpperCorner:
    name = "upper-corner"
    is_free = True
    work = 0.0

    def __init__(self, store, seed):
        self._store = store

    def run(self, node, advice):
        return self._store.offer(node.box()[:, 1], self.name)
