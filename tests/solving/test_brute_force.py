"""Small random discrete models, against a trial of every point in exact arithmetic."""

from fractions import Fraction

import pytest

from support.random_models import enumerated, for_seeds, share

CASES = 50


def point(solution):
    return tuple(solution.values.values())


def test_every_solution_is_returned_once(solve, discrete):
    def check(seed):
        case = enumerated(seed)
        result = solve(case.model, all=True, discrete=discrete)
        assert sorted(map(point, result.solutions)) == sorted(case.solutions), str(case)
        assert result.status == ("complete" if case.solutions else "infeasible"), str(case)
        assert all(solution.proved for solution in result.solutions), str(case)
        return case

    cases = for_seeds(CASES, check)
    assert 0.3 < share(case.solutions for case in cases) < 1
    assert any(case.solutions and case.has_undefined_terms for case in cases)


def test_the_optimum_is_the_best_point(solve, discrete):
    def check(seed):
        case = enumerated(seed, objective=True)
        result = solve(case.model, gap=0, abs_gap=1e-9, discrete=discrete)
        assert result.status == ("optimal" if case.solutions else "infeasible"), str(case)
        if case.solutions:
            sign = 1 if case.model.sense == "minimize" else -1
            best = sign * min(sign * value for value in case.solutions.values())
            assert case.solutions[point(result.solutions[0])] == best, str(case)
            assert result.objective == pytest.approx(float(best), rel=1e-15), str(case)
            assert sign * Fraction(result.bound) <= sign * best, str(case)
        return len(set(case.solutions.values())) > 1

    assert share(for_seeds(CASES, check)) > 0.25
