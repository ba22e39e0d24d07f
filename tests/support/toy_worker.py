"""A worker as a newcomer would add one."""

from hybrid.search.tree_led import lockstep


class SecondTree:
    name = "lockstep"

    def share(self, component):
        return 0.99, "two trees see more than one"

    def start(self, component):
        return lockstep(component)
