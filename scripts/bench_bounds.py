#!/usr/bin/env python3
"""Times `prove` and `check` beside the refutation of one CNF, into results/bounds.md."""

from __future__ import annotations

import hashlib
import itertools
import json
import statistics
import tempfile
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from common import Case, Measured, Page, Times, Tool, cases, figure, parser

SMALL = cases("2x2x2:6 2x2x3:10 2x2x4:13 2x3x3:14 2x2x5:17 2x3x4:18 2x3x4:19")
LARGE = cases("3x3x3:18 3x3x3:19 3x3x3:20 3x3x4:25 3x3x5:29 3x4x4:29 4x4x4:33")
WANG = {"3×3×3:19": "40 min, 32 MiB, 3 s", "3×3×4:25": "(for 25) 4.6 days, 600 MiB, 70 min"}
WANG |= {"3×4×4:29": "(for 29) 4.9 h, 500 MiB, 3.4 h"}


@dataclass(frozen=True)
class Certified:
    proving: Measured
    checking: Measured
    kilobytes: float
    digest: str
    rules: Counter[str]

    def bound(self) -> int:
        return int(self.checking.json()["lower_bound"])


def certify(tool: Tool, case: Case, limit: float) -> Certified:
    with tempfile.TemporaryDirectory() as folder:
        proving = tool.run("prove", *case.arguments(), "-o", folder, "--threads=2", f"--timeout={limit}")
        checking = tool.run("check", folder)
        if checking.json().get("lower_bound") != proving.json()["lower_bound"]:
            raise RuntimeError(f"the certificate for {case} does not check")
        content = b"".join(path.read_bytes() for path in sorted(Path(folder).iterdir()) if path.is_file())
        lemmas = json.loads((Path(folder) / "manifest.json").read_text())["proof"]["chain"]["lemmas"]
    rules = Counter(lemma["rule"] if isinstance(lemma["rule"], str) else next(iter(lemma["rule"])) for lemma in lemmas)
    return Certified(proving, checking, len(content) / 1000, hashlib.sha256(content).hexdigest()[:16], rules)


def small(tool: Tool, seeds: int, cnf_limit: float) -> Iterator[list[object]]:
    for case in SMALL:
        orientations = {Case(n, m, p, case.rank) for n, m, p in itertools.permutations((case.n, case.m, case.p))}
        runs = max(
            ([certify(tool, turned, 600) for _ in range(seeds)] for turned in orientations),
            key=lambda runs: statistics.median(run.proving.seconds for run in runs),
        )
        proving = Times([run.proving.seconds for run in runs], 600)
        checking = Times([run.checking.seconds for run in runs], 600)
        single = ["solve", *case.arguments(), "--engine=plain", "--symmetry", "--ring=mod2"]
        cnf = tool.times(single, "infeasible", seeds if case == SMALL[0] else 1, cnf_limit)
        size = figure(runs[0].kilobytes)
        yield [case, runs[0].bound(), proving, checking, size, runs[0].rules.total(), cnf, cnf.ratio_to(proving)]


def large(tool: Tool, limit: float) -> Iterator[list[object]]:
    for case in LARGE:
        run = certify(tool, case, limit)
        measures = map(figure, [run.proving.seconds, run.proving.megabytes, run.checking.seconds, run.kilobytes])
        lemmas = f"{run.rules.total()} ({run.rules['tree']})"
        yield [case, run.bound(), *measures, lemmas, f"`{run.digest}`", WANG.get(str(case), "")]


def main() -> None:
    arguments = parser(__doc__)
    arguments.add_argument("--cnf-limit", type=float, default=5, help="seconds for the single CNF")
    arguments.add_argument("--limit", type=float, default=60, help="seconds for each large case")
    options = arguments.parse_args()
    tool = Tool(options.binary)

    page = Page("Lower bounds")
    page.text(
        f"Made by `scripts/bench_bounds.py` with {tool.machine()}, on two threads.\n"
        "Times are in seconds, for the whole process, from an empty folder. Bound is what `check` confirmed."
    )
    page.text(
        f"## Small shapes\n\nMedians of {options.seeds} runs in the slowest orientation. The single CNF is "
        f"`solve --engine plain --symmetry --ring mod2`\nwith {options.cnf_limit:g} s, and writes no certificate."
    )
    headings = ["Refute", "Bound", "`prove`", "`check`", "kB", "Lemmas", "Single CNF", "Ratio"]
    page.table(headings, small(tool, options.seeds, options.cnf_limit))
    page.text(
        f"## 3×3×3 and beyond\n\nOne run each, of at most {options.limit:g} s. The digest starts the SHA-256 of the "
        "certificate's files in the order of their names.\nThe last column is Wang's search time, certificate and "
        "check (arXiv:2603.07280), from other hardware:\na MacBook Air M4 for 3×3×3, and 64 to 192 cores otherwise."
    )
    headings = ["Refute", "Bound", "`prove`", "Peak MB", "`check`", "kB", "Lemmas (trees)", "Digest", "Wang"]
    page.table(headings, large(tool, options.limit))
    page.save(options.results / "bounds.md")


if __name__ == "__main__":
    main()
