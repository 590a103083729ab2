#!/usr/bin/env python3
"""Counts the additions that `optimize` reaches, and times `verify`, into results/programs.md."""

from __future__ import annotations

import json
import statistics
import subprocess
import tempfile
from collections.abc import Iterator
from pathlib import Path

from common import ROOT, Case, Page, Tool, cases, figure, parser

# From Perminov's FastMatrixMultiplication, docs/additions.md, October 2026.
RECORDS = dict(
    zip(
        cases(
            "2x2x2:7 2x2x3:11 2x2x4:14 2x2x5:18 2x3x3:15 2x3x4:20 2x3x5:25 2x4x4:26 2x4x5:33 2x5x5:40"
            " 3x3x3:23 3x3x4:29 3x3x5:36 3x4x4:38 3x4x5:47 3x5x5:58 4x4x4:49 4x4x5:61 4x5x5:76 5x5x5:93"
        ),
        [15, 17, 26, 28, 43, 54, 69, 81, 99, 139, 55, 87, 107, 123, 154, 207, 156, 214, 268, 331],
        strict=True,
    )
)


def published(tool: Tool, corpus: Path, scratch: Path) -> Iterator[list[object]]:
    for path in sorted((corpus / "perminov-reduced").glob("*.json")):
        source = json.loads(path.read_text())
        subprocess.run([tool.path, "convert", path, "--to=json", "-o", scratch], check=True)
        run = tool.run("optimize", scratch, "--threads=2")
        scratch.unlink()
        counts = [run.json()["additions_before"], source["complexity"]["reduced"], run.json()["additions"]]
        yield [Case(source["n"][0], source["n"][1], source["n"][2], source["m"]), *counts, figure(run.seconds)]


def own(tool: Tool, seeds: int, limit: float, scratch: Path, folder: Path) -> Iterator[list[object]]:
    """Also keeps each program that is better than the one in `folder`."""
    folder.mkdir(parents=True, exist_ok=True)
    for case, record in RECORDS.items():
        stem = f"{case.n}x{case.m}x{case.p}-{case.rank}"
        start, kept = next((ROOT / "results/schemes").glob(f"{stem}-ternary.json"), None), folder / f"{stem}.json"
        fewest, counts = tool.run("optimize", kept).json()["additions"] if kept.exists() else None, []
        for seed in range(1, seeds + 1 if start else 0):
            run = tool.run("optimize", str(start), f"--seed={seed}", "--threads=2", f"--timeout={limit}", "-o", scratch)
            counts.append(run.json()["additions"])
            if fewest is None or counts[-1] < fewest:
                fewest = counts[-1]
                kept.write_text(scratch.read_text())
            scratch.unlink()
        if fewest is not None:
            standing = "**new**" if fewest < record else "level" if fewest == record else "behind"
            growth = f"{tool.run('verify', kept).json()['growth_factor']:.1f}"
            link = f"[{fewest}]({folder.name}/{kept.name})"
            yield [case, record, ", ".join(map(str, sorted(counts))), link, standing, growth]


def verifying(tool: Tool, corpus: Path) -> Iterator[list[object]]:
    for member in ["5,5,5", "9,9,9", "11,12,12"]:
        runs = [tool.run("verify", f"{corpus}/alphatensor/factorizations_r.npz#{member}") for _ in range(5)]
        yield [member, runs[0].json()["rank"], figure(statistics.median(run.seconds for run in runs))]


def main() -> None:
    arguments = parser(__doc__)
    arguments.add_argument("corpus", type=Path, help="the folder of published schemes")
    arguments.add_argument("--limit", type=float, default=60, help="seconds of search for each scheme and seed")
    arguments.set_defaults(seeds=1)
    options = arguments.parse_args()
    tool = Tool(options.binary)

    page = Page("Additions")
    page.text(
        f"Made by `scripts/bench_programs.py` with {tool.machine()}, on two threads.\n"
        "Additions and subtractions count, and negations do not."
    )
    with tempfile.TemporaryDirectory() as folder:
        scratch = Path(folder) / "scheme.json"
        page.text(
            "## One scheme as it is\n\n`optimize` on the bare coefficients of some of Perminov's reduced "
            "schemes, which are not his records."
        )
        page.table(
            ["Scheme", "Unshared", "In his file", "fmm-sat", "Seconds"], published(tool, options.corpus, scratch)
        )
        page.text(
            f"## Our own schemes\n\n`optimize --timeout {options.limit:g}` on the scheme in [schemes/](schemes), "
            "once for each seed. The kept program is the best of this and of other runs.\n"
            "The records are from Perminov's FastMatrixMultiplication (`docs/additions.md`, October 2026).\n"
            "Counts that leave out a change of basis, such as 51 for 3×3×3:23 (arXiv:2609.32388), are not compared."
        )
        rows = own(tool, options.seeds, options.limit, scratch, options.results / "programs")
        page.table(["Scheme", "Record", "Reached", "Kept", "Kept is", "Its growth factor"], rows)
    page.text("## Verifying\n\nMembers of AlphaTensor's `factorizations_r.npz`; medians of five runs.")
    page.table(["Member", "Products", "Seconds"], verifying(tool, options.corpus))
    page.save(options.results / "programs.md")


if __name__ == "__main__":
    main()
