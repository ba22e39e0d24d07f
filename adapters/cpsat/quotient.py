"""A column that is the quotient of two sums, which CP-SAT's integer data can hold only for a positive divisor."""

from .program import LIMIT, Definition, Span, Spans, Sum


class Quotient(Definition):
    """Its kind is "floor", for a constant divisor, or "truncation", which rounds toward 0 as CP-SAT's division does."""

    __slots__ = ()

    @staticmethod
    def of(top: Sum, bottom: Sum) -> "Quotient":
        return Quotient("truncation" if bottom.columns else "floor", (top, bottom))

    def span(self, spans: Spans, limit: int = LIMIT) -> Span | None:
        # Its row adds up the dividend and a multiple of the divisor.
        top, bottom = (arg.span(spans, limit // 3) for arg in self.args)
        if top is None or bottom is None or bottom[0] < 1:
            return None
        if self.kind == "floor":
            return top[0] // bottom[0], top[1] // bottom[0]
        corners = [a // b if a >= 0 else -(-a // b) for a in top for b in bottom]
        return min(corners), max(corners)
