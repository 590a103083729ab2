#!/usr/bin/env python3
"""Times the SAT engines and `encode` beside CP Optimizer, into results/sat.md."""

from __future__ import annotations

import statistics
import subprocess
from collections.abc import Iterator

import baselines
from baselines import Question
from common import TABLE_1, Case, Page, Tool, cases, figure, measure, parser

OUR_LIMIT = 60.0
LONG_LIMIT = 300.0


def finding(tool: Tool, seeds: int, baseline_limit: float) -> Iterator[list[object]]:
    for case in cases("2x2x3:11 2x3x2:11 2x2x4:14"):
        ours = tool.times(["solve", *case.arguments(), "--engine=sat"], "found", seeds, OUR_LIMIT)
        timeouts = 1 if case.rank > 11 else seeds
        theirs = baselines.times(baselines.cp_optimizer, Question(case), "found", seeds, baseline_limit, timeouts)
        yield [case, ours, theirs, theirs.ratio_to(ours)]


def larger(tool: Tool, seeds: int) -> Iterator[list[object]]:
    for question in ["2x3x3:15", "3x3x3:23", "2x3x4:20", "3x3x3:23 --cyclic --cubes 5 --k1 9 --k2 10"]:
        times = tool.times(["solve", *question.split(), "--engine=sat"], "found", seeds, LONG_LIMIT)
        yield [f"`{question}`", times, figure(min(max(times.seconds), LONG_LIMIT))]


def refuting(tool: Tool, seeds: int, baseline_seeds: int, baseline_limit: float) -> Iterator[list[object]]:
    case = Case(2, 2, 2, 6)
    ours = tool.times(["solve", *case.arguments(), "--engine=plain", "--symmetry"], "infeasible", seeds, OUR_LIMIT)
    question = Question(case, symmetry=True)
    theirs = baselines.times(baselines.cp_optimizer, question, "infeasible", seeds, baseline_limit, baseline_seeds)
    yield [case, ours, theirs, theirs.ratio_to(ours)]


def with_varisat(tool: Tool, seeds: int) -> Iterator[list[object]]:
    for case in [*TABLE_1, Case(2, 2, 4, 14)]:
        times = tool.times(["solve", *case.arguments(), "--engine=sat", "--solver=varisat"], "found", seeds, OUR_LIMIT)
        yield [case, times, figure(max(times.seconds))]


def clause_count(command: list[str]) -> int:
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as child:
        assert child.stdout is not None
        return next(int(line.split()[3]) for line in child.stdout if line.startswith("p cnf"))


def encoding(tool: Tool) -> Iterator[list[object]]:
    for text, ring in [("3x3x3:23", "ternary"), ("3x4x4:38", "ternary"), ("4x4x4:49", "ternary"), ("5x5x5:93", "mod2")]:
        case = Case.parse(text)
        command = [str(tool.path), "encode", *case.arguments(), f"--ring={ring}"]
        runs = [measure(command, keep_output=False) for _ in range(3)]
        seconds, clauses = statistics.median(run.seconds for run in runs), clause_count(command)
        memory = max(run.megabytes for run in runs)
        yield [case, ring, f"{clauses:,}", figure(seconds), figure(seconds / clauses * 1e9), f"≤ {figure(memory)}"]


def main() -> None:
    arguments = parser(__doc__)
    arguments.add_argument("--find-limit", type=float, default=5, help="seconds for CP Optimizer to find a scheme")
    arguments.add_argument("--refute-limit", type=float, default=240, help="seconds for CP Optimizer to refute")
    arguments.add_argument("--refute-seeds", type=int, default=1, help="its time-outs before other seeds are left out")
    options = arguments.parse_args()
    tool = Tool(options.binary)

    page = Page("The SAT engines")
    page.text(
        f"Made by `scripts/bench_sat.py` with {tool.machine()}; {baselines.versions()}.\n"
        f"Times are medians of {options.seeds} seeds in seconds, on two threads. They cover the whole process for\n"
        "fmm-sat, and solving alone for CP Optimizer, which runs the paper's model."
    )
    page.text("## Encoding\n\nMedians of three runs. The memory includes that of the measuring script.")
    page.table(["Case", "Ring", "Clauses", "Seconds", "ns a clause", "Peak MB"], encoding(tool))
    page.text(f"## Finding with `--engine sat`\n\nCP Optimizer has {options.find_limit:g} s for each seed.")
    page.table(["Case", "fmm-sat", "CP Optimizer", "Ratio"], finding(tool, options.seeds, options.find_limit))
    page.table(["Beyond CP Optimizer", "Median", "Slowest seed"], larger(tool, options.seeds))
    page.text("## Finding with `--engine sat --solver varisat`")
    page.table(["Case", "Median", "Slowest seed"], with_varisat(tool, options.seeds))
    page.text(f"## Refuting with `--engine plain --symmetry`\n\nCP Optimizer (B+S) has {options.refute_limit:g} s.")
    rows = refuting(tool, options.seeds, options.refute_seeds, options.refute_limit)
    page.table(["Case", "fmm-sat", "CP Optimizer", "Ratio"], rows)
    page.save(options.results / "sat.md")


if __name__ == "__main__":
    main()
