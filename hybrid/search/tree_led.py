"""The two strategies in which a tree owns the search."""

from ..exchange.fixpoint import Side
from ..interfaces.options import NATIVE
from .component import Task
from .kernel_tree import KernelTree
from .python_tree import PythonTree
from .tree import Tree


def lockstep(task: Task) -> Tree:
    """The protocol of Berger's thesis: one tree in Python, and both back-ends at every node."""
    tree = PythonTree(task, *task.context.sides(task.problem, task.split), consulted=None)
    tree.name = "lockstep"
    return tree


def interval_led(task: Task) -> Tree:
    """The contractor and the kernel's filters at every node, and the discrete back-end where its calls pay."""
    return interval_tree(task, task.outside_side())


def interval_tree(task: Task, consulted: Side | None) -> Tree:
    if task.context.options.continuous == NATIVE:
        return KernelTree(task, consulted)
    return PythonTree(task, *task.context.native_only().sides(task.problem), consulted=consulted)
