"""Models for the kernel's search loop, which runs on them without the rest of the solver."""

import math

import hybrid as hy
from hybrid import _kernel
from support.filter_walks import system_of


def queens():
    model = hy.Model()
    q = model.integer("q", 0, 6, shape=7)
    for slope in (-1, 0, 1):
        model.add(hy.all_different([q[k] + slope * k for k in range(7)]))
    return model


def waves(size=3):
    model = hy.Model()
    x = model.real("x", -4, 4, shape=size)
    for k in range(size):
        model.add(hy.sin(3 * x[k]) + x[k] * x[k - 1] - x[k] == 0.25)
    return model


def ripples():
    model = hy.Model()
    x = model.real("x", 0, 100, shape=20)
    model.minimize((hy.sin(x) + hy.cos(x)).sum())
    return model


def search_of(model, memory, **options):
    system = system_of(model, **options)
    contractor = _kernel.Contractor(system)
    return _kernel.Search(system, contractor, 1e-6, memory, 10**6), contractor


def finish(search):
    while search.run(math.inf, math.inf, math.inf) != _kernel.Stop.FINISHED:
        pass


def valleys(size, memory):
    """A best-first search that has its optimum as the cutoff, and whose bounds are too weak for it ever to end."""
    model = hy.Model()
    x = model.real("x", 0, 1, shape=size)
    weights = [1 / k for k in range(1, size + 1)]
    for k in range(1, size):
        model.add(x[k - 1] + x[k] <= 1.25)
    model.minimize(sum(weight * (x[k] * (x[k] - 1)) for k, weight in enumerate(weights)))
    search, _ = search_of(model, memory)
    optimum = -sum(weights) / 4
    search.set_cutoff(optimum + 1e-6, optimum - 1e-6)
    return search
