"""A heuristic as a newcomer would add one."""


class UpperCorner:
    name = "upper-corner"
    is_free = True

    def __init__(self, kit):
        self._store = kit.store

    def run(self, node, advice):
        return self._store.offer(node.box()[:, 1], self.name)
