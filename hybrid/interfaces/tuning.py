"""The constants that share out a solve's effort. None of them can change what an answer means."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Tuning:
    """It is internal: tests and experiments pass one to `solving.solver.run`. A unit of work takes about 10 ns."""

    # The trees.
    work_of_a_step: float = 1e6
    first_restart: int = 500  # nodes
    gentle_restarts: int = 20_000  # from here on the runs grow fast, since a long search is mostly a proof
    nodes_between_leaves: int = 500  # at most, for hard ones to lie in one sliver
    work_before_looking_far_out: float = 5e6

    # Probing.
    fewest_to_probe: int = 4  # variables of few values; the tree tries fewer as fast
    probing_work: float = 1.5e7

    # The LP.
    useful_rate: float = 0.04  # an LP that helps at this share of the nodes runs at all of them
    tightening_work: float = 1.5e7  # for each pass at the root
    terms_for_a_tangent_bound: int = 2000  # in the squares of a convex objective; with fewer, the LP is quick

    # Elimination by tables.
    elimination_work: float = 2e8  # at most
    lp_work_of_a_term: float = 2e4  # if it costs less than this, it comes before the LP

    # The share of the search's work that a heuristic gets.
    share_without_a_solution: float = 0.4
    first_share: float = 0.3  # it halves after `failures_to_halve`
    failures_to_halve: int = 8
    least_share: float = 0.02
    advance_at_root: float = 1e8  # work that the search counts as done there
    work_of_a_quick_root: float = 4e7

    # The costly heuristics. A size counts variables, sums and nonlinear terms.
    work_before_costly_heuristics: float = 5e6
    advance_by_size: float = 10  # times the square of the size: work that the search counts as done at the start
    largest_advance: float = 1e8
    work_to_full_share: float = 5e8
    costly_share_without_a_solution: float = 3.0
    first_costly_share: float = 0.8
    fruitless_turns_to_halve: float = 4
    least_costly_share: float = 0.05
    least_turn: float = 1e7
    turn_by_size: float = 5e3
    turn_growth: float = 0.1  # of the heuristics' work so far

    # Discrete-led.
    first_effort: float = 5e7  # of a call for proposals; it grows whenever a call runs out
    first_patience: float = 2e7  # on one assignment, before the next gets a turn; it grows likewise
    effort_to_widen: float = 2e6  # of a search that tries to widen a no-good
    most_links_to_search: int = 8  # with more linking variables, only propagation widens one
    most_undecided_in_a_turn: int = 50

    # Auto.
    head_start: float = 4e6  # for interval-led, in which it ends the easy models
    work_of_a_brief_start: float = 2e8  # beside a worker with most of the work, the tree does without costly steps
    small_subproblem: int = 8  # variables

    # Threads and clusters.
    work_before_threads: float = 1e6
    work_before_cluster: float = 3e6
    longest_slice: float = 5e7  # an incumbent reaches the other workers with their next slices
    own_slice: float = 2e7  # while there is no worker

    # Each wider slack gets this much work to find a point, and this share of what the refutation took.
    least_work_at_a_slack: float = 5e7
    share_at_a_slack: float = 0.5
