#!/usr/bin/env python3
"""Counts the additions that `optimize` reaches, and times `verify`, into results/programs.md."""

from __future__ import annotations

import json
import statistics
import subprocess
import tempfile
from collections.abc import Iterator
from pathlib import Path

from common import Case, Page, Tool, figure, parser


def published(tool: Tool, corpus: Path, scratch: Path) -> Iterator[list[object]]:
    for path in sorted((corpus / "perminov-reduced").glob("*.json")):
        source = json.loads(path.read_text())
        subprocess.run([tool.path, "convert", path, "--to=json", "-o", scratch], check=True)
        run = tool.run("optimize", scratch, "--threads=2")
        counts = [run.json()["additions_before"], source["complexity"]["reduced"], run.json()["additions"]]
        yield [Case(source["n"][0], source["n"][1], source["n"][2], source["m"]), *counts, figure(run.seconds)]


def own(tool: Tool, seeds: int, limit: float, scratch: Path, folder: Path) -> Iterator[list[object]]:
    for case, seconds in [(Case(2, 2, 2, 7), 0.2), (Case(3, 3, 3, 23), limit)]:
        saved = []
        for seed in range(1, seeds + 1):
            tool.run("solve", *case.arguments(), f"--seed={seed}", "-o", scratch)
            run = tool.run("optimize", scratch, f"--seed={seed}", "--threads=2", f"--timeout={seconds}", "-o", scratch)
            saved.append((run.json()["additions"], scratch.read_text()))
        (fewest, text), counts = min(saved), [additions for additions, _ in saved]
        name = f"{case.n}x{case.m}x{case.p}-{case.rank}.json"
        folder.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(text)
        yield [case, f"{seconds:g}", f"[{fewest}]({folder.name}/{name})", f"{statistics.median(counts):g}", max(counts)]


def verifying(tool: Tool, corpus: Path) -> Iterator[list[object]]:
    for member in ["5,5,5", "9,9,9", "11,12,12"]:
        runs = [tool.run("verify", f"{corpus}/alphatensor/factorizations_r.npz#{member}") for _ in range(5)]
        yield [member, runs[0].json()["rank"], figure(statistics.median(run.seconds for run in runs))]


def main() -> None:
    arguments = parser(__doc__)
    arguments.add_argument("corpus", type=Path, help="the folder of published schemes")
    arguments.add_argument("--limit", type=float, default=4, help="seconds of search for each 3×3×3 scheme")
    options = arguments.parse_args()
    tool = Tool(options.binary)

    page = Page("Additions")
    page.text(
        f"Made by `scripts/bench_programs.py` with {tool.machine()}, on two threads.\n"
        "Additions and subtractions count, and negations do not."
    )
    with tempfile.TemporaryDirectory() as folder:
        scratch = Path(folder) / "scheme.json"
        page.text("## Published schemes\n\n`optimize` on the bare coefficients of Perminov's reduced schemes.")
        page.table(["Scheme", "Unshared", "Perminov", "fmm-sat", "Seconds"], published(tool, options.corpus, scratch))
        page.text(f"## Our own schemes\n\n`solve` and then `optimize --timeout`, for {options.seeds} seeds.")
        rows = own(tool, options.seeds, options.limit, scratch, options.results / "programs")
        page.table(["Scheme", "Seconds", "Fewest", "Median", "Most"], rows)
    page.text("## Verifying\n\nMembers of AlphaTensor's `factorizations_r.npz`; medians of five runs.")
    page.table(["Member", "Products", "Seconds"], verifying(tool, options.corpus))
    page.save(options.results / "programs.md")


if __name__ == "__main__":
    main()
