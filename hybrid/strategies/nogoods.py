"""Makes a no-good as general as a refutation test allows."""

from collections.abc import Callable, Mapping

Ranges = dict[int, tuple[int, int]]

_MOST_BISECTIONS = 6


def minimise(excluded: Ranges, whole: Mapping[int, tuple[int, int]], is_refuted: Callable[[Ranges], bool]) -> Ranges:
    """Widen each variable's range toward the `whole` one, a side at a time. A variable that gets there drops out.

    The box is known to hold nothing that is wanted. So only the slab that a step adds has to be refuted, which is much
    easier where the box holds an incumbent.
    """
    box = dict(excluded)
    for k in reversed(excluded):
        for side, step in ((1, 1), (0, -1)):
            reached, goal = box[k][side], whole[k][side]
            attempt = goal
            for _ in range(_MOST_BISECTIONS):
                if reached == goal:
                    break
                slab = (reached + 1, attempt) if side else (attempt, reached - 1)
                if is_refuted({**box, k: slab}):
                    reached = attempt
                else:
                    goal = attempt - step
                # The neighbour goes second: if even that fails, nothing can be gained on this side.
                is_untouched = reached == box[k][side]
                attempt = reached + step * (1 if is_untouched else (abs(goal - reached) + 1) // 2)
            box[k] = (box[k][0], reached) if side else (reached, box[k][1])
        if box[k] == whole[k]:
            del box[k]
    return box
