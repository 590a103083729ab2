#!/usr/bin/env python3
"""Times the code of `emit --recursive` beside OpenBLAS and NumPy, into results/blas.md."""

from __future__ import annotations

import argparse
import ctypes
import functools
import os
import runpy
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import Any

from common import ROOT, Page, Tool, figure, parser

# Both copies of OpenBLAS read this when they are loaded.
os.environ["OPENBLAS_NUM_THREADS"] = "1"
os.environ["OMP_NUM_THREADS"] = "2"

import numpy as np
from numpy.typing import NDArray

Matrix = NDArray[Any]
Product = Callable[[Matrix, Matrix, Matrix], object]
Sizes = tuple[int, int, int]

COMPILER = ["cc", "-O3", "-march=native", "-shared", "-fPIC"]
KERNELS = ["Haswell", "Zen", "SkylakeX", "Cooperlake"]
ROW_MAJOR, NO_TRANSPOSE, TRANSPOSE = 101, 111, 112
SAMPLED_LINES = 128

SQUARES = [256, 512, 768, 1024, 1536, 2048, 3000, 4096, 4099, 8192]
RECTANGLES = [(8000, 2000, 4000), (4096, 256, 4096), (256, 8192, 8192)]
SCHEMES = [
    ("2x2x2-7", "additions"),
    ("2x2x2-7", "growth"),
    ("2x2x2-7", "growth-with-fractions"),
    ("3x3x3-23", "additions"),
    ("3x3x3-23", "growth"),
    ("2x3x4-20", "growth"),
    ("4x4x4-49", "growth"),
]
CHECKERBOARDS = ["4x4x7", "4x5x6", "6x6x6"]
TYPES = {"f32": ("s", np.float32), "f64": ("d", np.float64), "c64": ("c", np.complex64), "c128": ("z", np.complex128)}


def optimized(tool: Tool, name: str, goal: str, folder: Path) -> Path:
    schemes = ROOT / "results" / ("programs" if goal == "additions" else "schemes")
    source = next(schemes.glob(f"{name}*.json" if goal == "additions" else f"{name}-ternary.json"))
    tool.run("optimize", source, f"--goal={goal}", "-o", folder / f"{name}-{goal}.json")
    return folder / f"{name}-{goal}.json"


class Emitted:
    """A scheme as a C library, which has not yet measured the machine."""

    def __init__(self, tool: Tool, scheme: Path, threads: int = 1, number_type: str = "f64") -> None:
        stem = Path(tempfile.mkdtemp(dir=scheme.parent)) / "fmm"
        emit = ["emit", scheme, "--to=c", "--recursive", f"--type={number_type}", "-o", f"{stem}.c"]
        subprocess.run([tool.path, *map(str, emit)], check=True)
        flags = ["-fopenmp"] * (threads > 1)
        subprocess.run([*COMPILER, *flags, f"{stem}.c", "-o", f"{stem}.so", "-lopenblas"], check=True)
        self.library = ctypes.CDLL(f"{stem}.so")
        self.library.fmm_bytes.restype = ctypes.c_size_t

    def product(self, levels: int) -> Product:
        def run(a: Matrix, b: Matrix, c: Matrix) -> None:
            sizes = map(ctypes.c_size_t, (*a.shape, b.shape[1]))
            matrices = [part for x in (a, b, c) for part in (x.ctypes, ctypes.c_size_t(x.shape[1]))]
            if self.library.fmm_gemm(*sizes, *matrices, levels) != 0:
                raise RuntimeError("fmm_gemm failed")

        return run

    def own_choice(self, sizes: Sizes) -> tuple[int, str]:
        """The levels, and the megabytes that they allocate."""
        sides = [*map(ctypes.c_size_t, sizes)]
        return self.library.fmm_levels(*sides, -1), figure(self.library.fmm_bytes(*sides, -1) / 1e6)


@functools.cache
def openblas() -> ctypes.CDLL:
    library = ctypes.CDLL("libopenblas.so.0")
    library.openblas_get_config.restype = library.openblas_get_corename.restype = ctypes.c_char_p
    return library


def gemm(function: Any, beta: float = 0, a_form: int = NO_TRANSPOSE) -> Product:
    """`function` has the arguments of CBLAS. A transposed A must be square."""

    def run(a: Matrix, b: Matrix, c: Matrix) -> None:
        (n, m), p = a.shape, b.shape[1]
        by_value = ctypes.c_float if a.dtype == np.float32 else ctypes.c_double
        one, kept = (np.array([x], a.dtype).ctypes if np.iscomplexobj(a) else by_value(x) for x in (1, beta))
        function(ROW_MAJOR, a_form, NO_TRANSPOSE, n, p, m, one, a.ctypes, m, b.ctypes, p, kept, c.ctypes, p)

    return run


def race(
    sizes: Sizes, products: Sequence[Product], rounds: int, dtype: Any = np.float64
) -> tuple[list[list[float]], list[str]]:
    """The seconds of each in every round, and the largest error of A·B in a sample of the entries."""
    (n, m, p), random, is_complex = sizes, np.random.default_rng(1), np.iscomplexobj(dtype(0))

    def drawn(rows: int, columns: int) -> Matrix:
        parts = random.uniform(-1, 1, (rows, columns * (1 + is_complex))).astype(dtype(0).real.dtype)
        return np.asarray(parts.view(dtype))

    a, b, c, wide = drawn(n, m), drawn(m, p), np.ones((n, p), dtype), np.clongdouble if is_complex else np.longdouble
    rows, columns = random.choice(n, SAMPLED_LINES), random.choice(p, SAMPLED_LINES)
    exact = a[rows].astype(wide) @ np.asfortranarray(b[:, columns], wide)
    times: list[list[float]] = [[] for _ in products]
    errors = [""] * len(products)
    for _ in range(max(rounds, min(50, int(2e11 / (n * m * p))))):
        for place, product in enumerate(products):
            started = time.perf_counter()
            returned = product(a, b, c)
            times[place].append(time.perf_counter() - started)
            result = returned if isinstance(returned, np.ndarray) else c
            errors[place] = f"{float(np.abs(result[np.ix_(rows, columns)] - exact).max()):.1e}"
    return times, errors


def speed(theirs: Sequence[float], ours: Sequence[float]) -> str:
    """Compares round by round, as a shared machine's own speed drifts from minute to minute."""
    ratios = [their / our for their, our in zip(theirs, ours, strict=True)]
    return f"{statistics.median(ratios):.2f} ({min(ratios):.2f} to {max(ratios):.2f})"


def probe_kernel() -> None:
    seconds = min(race((2048, 2048, 2048), [gemm(openblas().cblas_dgemm)], 5)[0][0])
    print(openblas().openblas_get_corename().decode(), 2 * 2048**3 / seconds / 1e9)


def kernel_speeds() -> dict[str, float]:
    """In GFLOPS, for each kernel that this processor can run."""
    probe = [sys.executable, __file__, "--probe"]
    environments = (os.environ | {"OPENBLAS_CORETYPE": kernel} for kernel in KERNELS)
    runs = (subprocess.run(probe, env=each, capture_output=True, text=True, check=False) for each in environments)
    return {kernel: float(speed) for kernel, speed in (run.stdout.split() for run in runs if run.returncode == 0)}


def by_size(page: Page, emitted: Emitted, rounds: int) -> None:
    def row(sizes: Sizes) -> list[object]:
        (blas, ours), errors = race(sizes, [gemm(openblas().cblas_dgemm), emitted.product(-1)], rounds)
        rate = figure(2 * sizes[0] * sizes[1] * sizes[2] / statistics.median(blas) / 1e9)
        return ["×".join(map(str, sizes)), rate, speed(blas, ours), *emitted.own_choice(sizes), *errors]

    started = time.perf_counter()
    emitted.own_choice((8192, 8192, 8192))
    page.text(f"Its one measurement of the machine took {figure(time.perf_counter() - started)} s, and is left out.")
    headings = ["n×m×p", "GFLOPS of BLAS", "Speed", "Levels", "Extra MB", "Error of BLAS", "Our error"]
    page.table(headings, map(row, [(n, n, n) for n in SQUARES] + RECTANGLES))


def by_scheme(tool: Tool, schemes: dict[str, Path], rounds: int) -> Iterator[list[object]]:
    sizes, emitted = (4032, 4032, 4032), [Emitted(tool, scheme) for scheme in schemes.values()]
    choices = [code.own_choice(sizes) for code in emitted]
    times, errors = race(sizes, [gemm(openblas().cblas_dgemm), *(code.product(-1) for code in emitted)], rounds)
    for (source, scheme), choice, seconds, error in zip(schemes.items(), choices, times[1:], errors[1:]):
        verified = tool.run("verify", scheme).json()
        name = f"{'×'.join(map(str, verified['shape']))}:{verified['rank']}"
        yield [
            name,
            source.split(": ")[1],
            f"{verified['growth_factor']:.2f}",
            *choice,
            speed(times[0], seconds),
            error,
        ]
    yield ["`cblas_dgemm`", "", "", 0, 0, "1.00", errors[0]]


def by_type(tool: Tool, scheme: Path, rounds: int) -> Iterator[list[object]]:
    for name, (letter, dtype) in TYPES.items():
        emitted, n = Emitted(tool, scheme, number_type=name), 2048 if name == "c128" else 4096
        levels = emitted.own_choice((n, n, n))[0]
        pair = [getattr(openblas(), f"cblas_{letter}gemm"), emitted.library.fmm_cblas_gemm]
        products = [*map(gemm, pair), *(gemm(function, 0.5, TRANSPOSE) for function in pair)]
        times, errors = race((n, n, n), products, rounds, dtype)
        yield [f"`{name}`", n, levels, speed(*times[:2]), speed(*times[2:]), *errors[:2]]


def in_python(tool: Tool, scheme: Path, rounds: int) -> Iterator[list[object]]:
    module = scheme.with_suffix(".py")
    subprocess.run([tool.path, "emit", scheme, "--to=python", "--recursive", "-o", module], check=True)
    matmul = runpy.run_path(str(module))["matmul"]
    for n in [2048, 4096, 8192]:
        products: list[Product] = [lambda a, b, _: a @ b, lambda a, b, _: matmul(a, b, None)]
        (numpy, ours), errors = race((n, n, n), products, rounds)
        yield [n, figure(2 * n**3 / statistics.median(numpy) / 1e9), speed(numpy, ours), *errors]


def numpy_kernel() -> str:
    from threadpoolctl import threadpool_info

    own: dict[str, Any] = next(info for info in threadpool_info() if "numpy" in info["filepath"])
    return f"OpenBLAS {own['version']} with the kernel {own['architecture']}"


def main() -> None:
    arguments = parser(__doc__)
    arguments.add_argument("--rounds", type=int, default=3, help="the fewest runs of each product")
    arguments.add_argument("--probe", action="store_true", help=argparse.SUPPRESS)
    options = arguments.parse_args()
    if options.probe:
        return probe_kernel()
    tool, speeds = Tool(options.binary), kernel_speeds()
    os.environ["OPENBLAS_CORETYPE"] = max(speeds, key=lambda kernel: speeds[kernel])

    page = Page("Against BLAS")
    page.text(
        f"Made by `scripts/bench_blas.py` with {tool.machine()}.\n"
        f"BLAS is `{openblas().openblas_get_config().decode()}`,\nwith the fastest of its kernels here: "
        f"{', '.join(f'{kernel} {speed:.1f}' for kernel, speed in speeds.items())} GFLOPS on one thread. "
        f"The code is compiled with `{' '.join(COMPILER[:3])}`, and runs at the depth that it chooses.\n"
        f"The products run in turn, for at least {options.rounds} rounds, and ours includes its allocation.\n"
        "Speed is the time of BLAS over ours in the same round, "
        "as the median and the range; BLAS wins below 1.\n"
        "With 0 levels both run the same code, so those rows show the noise.\nEntries are uniform from −1 to 1. "
        f"The error is the largest among {SAMPLED_LINES}×{SAMPLED_LINES} entries, against extended precision."
    )
    with tempfile.TemporaryDirectory() as scratch:
        folder, rounds = Path(scratch), options.rounds
        schemes = {f"{name}: `optimize --goal {goal}`": optimized(tool, name, goal, folder) for name, goal in SCHEMES}
        for shape in CHECKERBOARDS:
            tool.run("atlas", shape, "-o", folder / f"{shape}.json")
            schemes[f"{shape}: `atlas`, the checkerboard"] = folder / f"{shape}.json"
        winograd = next(iter(schemes.values()))
        for threads, heading in [(2, "Two threads, with `-fopenmp`"), (1, "One thread")]:
            openblas().openblas_set_num_threads(threads)
            page.text(f"## {heading}\n\nThe scheme is 2×2×2:7 with 15 additions, in doubles.")
            by_size(page, Emitted(tool, winograd, threads), rounds)
        page.text("## By scheme\n\nAt n = 4032, on one thread.")
        headings = ["Scheme", "From", "Growth factor", "Levels", "Extra MB", "Speed", "Error"]
        page.table(headings, by_scheme(tool, schemes, rounds))
        page.text("## By type\n\n`fmm_cblas_gemm` on one thread: for `C = A·B`, and for `C = Aᵀ·B + C/2`.")
        headings = ["Type", "n", "Levels", "Speed", "With transpose and beta", "Error of BLAS", "Our error"]
        page.table(headings, by_type(tool, winograd, rounds))
        page.text(f"## Python\n\n`levels=None` on one thread, beside NumPy {np.__version__} with {numpy_kernel()}.")
        page.table(["n", "GFLOPS of NumPy", "Speed", "Error of NumPy", "Our error"], in_python(tool, winograd, rounds))
    page.save(options.results / "blas.md")


if __name__ == "__main__":
    main()
