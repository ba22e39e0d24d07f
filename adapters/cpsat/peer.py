"""CP-SAT alone, as a peer in campaigns."""

from importlib.metadata import version
from typing import Any

from ...experiments.peer import PeerAnswer, UnsupportedError
from ...interfaces.options import Options
from ...model.model import Model, sets_of
from ...model.sets import fold, members
from .alone import UNSUPPORTED, solve_alone


class CpSatAlone:
    name = "cpsat"

    def version(self) -> str:
        return version("ortools")

    def solve(self, model: Model, options: Options) -> PeerAnswer:
        answer = solve_alone(model, options.all, options.time_limit, options.seed)
        if answer.status == UNSUPPORTED:
            raise UnsupportedError(answer.reason)
        solutions: list[dict[str, Any]] = [fold(sets_of(model), values, members) for values in answer.solutions]
        return PeerAnswer(str(answer.status), answer.seconds, answer.objective, answer.bound, solutions)
