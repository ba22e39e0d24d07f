"""A heuristic's toolkit for a model, with no search around it."""

from hybrid.base.clock import Clock
from hybrid.exchange.split import independent_parts, standard_form
from hybrid.heuristics.toolkit import Toolkit
from hybrid.interfaces.options import Options
from hybrid.search.component import Component, sign_of
from hybrid.search.context import Context
from hybrid.search.sub_solver import SubSolver


def kit_for(model, effort=5e6, time_limit=None):
    context = Context(Options(), Clock(time_limit))
    [part] = independent_parts(model, 1)
    component = Component(standard_form(part, context.options, keeps_variables=True), context, sign_of(model))
    kit = Toolkit(component.store, 0, SubSolver(component))
    kit.effort = effort
    return kit


def with_lp_point(kit):
    assert kit.enter()
    kit.lp_point = kit.sub_solver.relax(kit.fixer.contractor)
    return kit


def give_turns(make, kit, turns):
    heuristic = make(kit)
    return [heuristic.run(kit.fixer.contractor, None) for _ in range(turns)]


def positions(kit, variables):
    by_name = {variable.name: k for k, variable in enumerate(kit.compiled.variables)}
    return [by_name[variable.name] for variable in variables]
