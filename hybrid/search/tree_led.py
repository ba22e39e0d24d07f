"""The two strategies in which a tree owns the search."""

from dataclasses import replace

from ..exchange.fixpoint import Side
from ..interfaces.options import NATIVE
from .component import Component
from .kernel_tree import KernelTree
from .python_tree import PythonTree
from .tree import Tree


def lockstep(component: Component) -> Tree:
    """The protocol of Berger's thesis: one tree in Python, and both back-ends at every node."""
    tree = PythonTree(component, *component.sides.both(component.split), consulted=None)
    tree.name = "lockstep"
    return tree


def interval_led(component: Component) -> Tree:
    """The contractor and the kernel's filters at every node, and the discrete back-end where its calls pay."""
    return interval_tree(component, component.outside_side())


def interval_tree(component: Component, consulted: Side | None) -> Tree:
    if component.context.options.continuous == NATIVE:
        return KernelTree(component, consulted)
    with_filters = replace(component.sides, options=replace(component.context.options, discrete=NATIVE))
    return PythonTree(component, *with_filters.both(), consulted=consulted)
