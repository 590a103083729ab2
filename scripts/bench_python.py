#!/usr/bin/env python3
"""Times the Python module's verification beside np.einsum, into results/python.md."""

from __future__ import annotations

import statistics
import timeit
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
from common import Page, Tool, figure, parser
from numpy.typing import NDArray

import fmm_sat

ROUNDS, CALLS = 21, 50
SUM = "ir,jr,kr->ijk"


def candidates() -> Iterator[tuple[str, list[NDArray[Any]]]]:
    right, random = fmm_sat.atlas("4x4x4"), np.random.default_rng(1)
    yield "A right scheme", [right.u, right.v, right.w]
    yield "The same as floats", [x.astype(float) for x in (right.u, right.v, right.w)]
    yield "One wrong coefficient", [right.u + (np.arange(right.u.size) == 0).reshape(16, -1), right.v, right.w]
    yield "Random, from −1 to 1", list(random.integers(-1, 2, (3, 16, right.rank)))
    yield "Random, from −1 to 1, as floats", list(random.integers(-1, 2, (3, 16, right.rank)).astype(float))
    yield "Random, 0 or 1", list(random.integers(0, 2, (3, 16, right.rank)))
    yield "All zeros", list(np.zeros((3, 16, right.rank), int))


def row(name: str, matrices: list[NDArray[Any]]) -> list[str]:
    tensor, (u, v, w) = np.asarray(fmm_sat.Tensor("4x4x4")), matrices
    calls: list[Callable[[], object]] = [
        lambda: np.count_nonzero(np.einsum(SUM, u, v, w) - tensor),
        lambda: np.count_nonzero(np.einsum(SUM, u, v, w, optimize=True) - tensor),
        lambda: fmm_sat.Scheme(u, v, w).failing_equations(),
        lambda: fmm_sat.Scheme(u, v, w).verify(),
    ]
    if calls[0]() != calls[2]():
        raise RuntimeError(f"the counts differ for {name}")
    rounds = [[timeit.timeit(call, number=CALLS) / CALLS * 1e6 for call in calls] for _ in range(ROUNDS)]
    plain, optimized, *ours = map(statistics.median, zip(*rounds))
    return [name, *map(figure, [plain, optimized, *ours, plain / max(ours), optimized / max(ours)])]


def main() -> None:
    options = parser(__doc__).parse_args()
    page = Page("Verifying from Python")
    page.text(
        f"Made by `scripts/bench_python.py` with {Tool(options.binary).machine()}, and NumPy {np.__version__}. Each "
        f"candidate is for 4×4×4 with 49 products. Times are in microseconds, as medians of {ROUNDS} rounds in which "
        "the calls take turns. Ours include making the `Scheme` from the arrays. A ratio is NumPy's time over the "
        "slower of ours."
    )
    headings = ["Candidate", "`einsum`", "With `optimize=True`", "`failing_equations`", "`verify`"]
    page.table([*headings, "Ratio", "Ratio, optimized"], (row(*candidate) for candidate in candidates()))
    page.save(options.results / "python.md")


if __name__ == "__main__":
    main()
