"""Events as lines of text, indented by their depth in the search tree."""

from ..interfaces.events import Event, Opening

_DEEPEST_INDENT = 12


class Lines:
    """Call it with each event in turn."""

    def __init__(self) -> None:
        self._depths: dict[int | None, int] = {}

    def __call__(self, event: Event) -> str:
        depth = self._depths.get(event.node, 0)
        if isinstance(event, Opening):
            self._depths[event.node], depth = event.depth, max(0, event.depth - 1)
        label = f"(depth {depth}) " if depth > _DEEPEST_INDENT else ""
        return f"{'  ' * min(depth, _DEEPEST_INDENT)}{label}{event}"
