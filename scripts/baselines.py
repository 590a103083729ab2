"""The paper's constraint model, for CP Optimizer (its solver) and OR-Tools CP-SAT."""

from __future__ import annotations

import itertools
import math
import shutil
import sysconfig
import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from importlib.metadata import version
from typing import Any

from common import Case, Times

THREADS = 2

Column = list[Any]


@dataclass(frozen=True)
class Question:
    """A case, with the paper's optional constraints."""

    case: Case
    symmetry: bool = False
    inequalities: bool = False
    sparsity: tuple[int, int] | None = None
    cubes: int | None = None

    def equations(self) -> Iterator[tuple[int, int, int, int]]:
        """The entries of A, B and C, and the tensor's value there."""
        n, m, p = self.case.n, self.case.m, self.case.p
        for a, b, c in itertools.product(range(n * m), range(m * p), range(n * p)):
            yield a, b, c, int(a % m == b // p and a // m == c // p and b % p == c % p)

    def factors(self, variable: Callable[[], Any]) -> tuple[list[Column], list[Column], list[Column]]:
        """The columns of U, V and W."""
        n, m, p, rank = self.case.n, self.case.m, self.case.p, self.case.rank

        def columns(entries: int) -> list[Column]:
            return [[variable() for _ in range(entries)] for _ in range(rank)]

        if self.cubes is None:
            return columns(n * m), columns(m * p), columns(n * p)
        u = columns(n * n)
        triples = (rank - self.cubes) // 3
        a, b, c, d = u[: self.cubes], *(u[self.cubes + block * triples :][:triples] for block in range(3))
        w = [[column[entry % n * n + entry // n] for entry in range(n * n)] for column in a + c + d + b]
        return u, a + d + b + c, w


@dataclass(frozen=True)
class Language:
    """What differs between the two modelling libraries."""

    variable: Callable[[], Any]
    require: Callable[[Any], Any]
    times: Callable[[Any, Any], Any]
    magnitude: Callable[[Any], Any]
    require_less: Callable[[Column, Column], Any]


def state(question: Question, language: Language) -> None:
    """The constraints of the paper's figure 4, and its sparsity bounds."""
    require, times, magnitude = language.require, language.times, language.magnitude
    u, v, w = question.factors(language.variable)
    pairs = {(a, b): [times(x[a], y[b]) for x, y in zip(u, v)] for a in range(len(u[0])) for b in range(len(v[0]))}
    for a, b, c, value in question.equations():
        require(sum(times(pair, z[c]) for pair, z in zip(pairs[a, b], w)) == value)
        if value and question.inequalities:
            require(sum(map(magnitude, pairs[a, b])) >= 1)
    if question.symmetry:
        for low, high in itertools.pairwise(x + y for x, y in zip(u, v)):
            language.require_less(low, high)
        for column in u + w:
            for place, entry in enumerate(column):
                require(entry <= sum(map(magnitude, column[:place])))
    if question.inequalities:
        for line in [*w, *zip(*u), *zip(*v)]:
            require(sum(map(magnitude, line)) >= 1)
        for row in zip(*w):
            require(sum(map(magnitude, row)) >= question.case.m)
        for first, second in itertools.combinations(zip(*w), 2):
            require(sum(magnitude(x - y) for x, y in zip(first, second)) >= 2)
    if question.sparsity:
        for x, y in zip(u, v):
            require(sum(map(magnitude, x + y)) <= question.sparsity[0])
        for row in zip(*w):
            require(sum(map(magnitude, row)) <= question.sparsity[1])


def cp_optimizer(question: Question, seed: int, limit: float) -> tuple[str, float]:
    """The status in fmm-sat's words, and the seconds that the solver reports."""
    from docplex.cp import modeler
    from docplex.cp.model import CpoModel

    model = CpoModel()
    state(
        question,
        Language(
            variable=lambda: model.integer_var(-1, 1),
            require=model.add,
            times=lambda x, y: x * y,
            magnitude=modeler.abs_of,
            require_less=lambda low, high: model.add(modeler.strict_lexicographic(low, high)),
        ),
    )
    program = shutil.which("cpoptimizer") or shutil.which("cpoptimizer", path=sysconfig.get_path("scripts"))
    result = model.solve(
        execfile=program, Workers=THREADS, RandomSeed=seed, TimeLimit=limit, WarningLevel=0, LogVerbosity="Quiet"
    )
    status = {"Feasible": "found", "Optimal": "found", "Infeasible": "infeasible"}.get(result.get_solve_status())
    return status or "unknown", float(result.get_solve_time())


def cp_sat(question: Question, seed: int, limit: float) -> tuple[str, float]:
    """As `cp_optimizer`."""
    from ortools.sat.python import cp_model

    model = cp_model.CpModel()

    def times(x: Any, y: Any) -> Any:
        product = model.new_int_var(-1, 1, "")
        model.add_multiplication_equality(product, [x, y])
        return product

    def magnitude(x: Any) -> Any:
        result = model.new_int_var(0, 2, "")
        model.add_abs_equality(result, x)
        return result

    def in_base_three(digits: Column) -> Any:
        return sum(3**place * digit for place, digit in enumerate(reversed(digits)))

    state(
        question,
        Language(
            variable=lambda: model.new_int_var(-1, 1, ""),
            require=model.add,
            times=times,
            magnitude=magnitude,
            require_less=lambda low, high: model.add(in_base_three(low) < in_base_three(high)),
        ),
    )
    solver = cp_model.CpSolver()
    solver.parameters.num_workers = THREADS
    solver.parameters.random_seed = seed
    solver.parameters.max_time_in_seconds = limit
    started = time.perf_counter()
    result = solver.status_name(solver.solve(model))
    status = {"FEASIBLE": "found", "OPTIMAL": "found", "INFEASIBLE": "infeasible"}.get(result, "unknown")
    return status, time.perf_counter() - started


Baseline = Callable[[Question, int, float], tuple[str, float]]


def times(baseline: Baseline, question: Question, expected: str, seeds: int, limit: float, timeouts: int) -> Times:
    """Runs the seeds 1, 2, ..., and leaves the rest out if the first `timeouts` of them all time out."""
    seconds: list[float] = []
    for seed in range(1, seeds + 1):
        status, taken = baseline(question, seed, limit)
        if status not in (expected, "unknown"):
            raise RuntimeError(f"{baseline.__name__} said {status} for {question}")
        seconds.append(taken if status == expected else math.inf)
        if seed == timeouts and all(map(math.isinf, seconds)):
            break
    return Times(seconds, limit)


def versions() -> str:
    return f"CP Optimizer {version('cplex')} (community edition), OR-Tools {version('ortools')}"
