#!/usr/bin/env python3
"""Looks for the best known rank of each shape, into results/schemes/ and results/records.md.

Each search runs on one thread, so its command repeats it exactly. A saved scheme is replaced only by a better one.
"""

from __future__ import annotations

import json
import os
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

from common import Case, Page, Tool, figure, parser

SEARCHES = (
    "2x2x2:7 2x2x3:11 2x2x4:14 2x2x5:18 2x3x3:15 2x3x4:20 2x3x5:25 2x4x4:26 2x4x5:33 2x5x5:40 3x3x3:23 3x3x4:29"
    " 3x3x5:36 3x4x4:38 3x4x5:47 3x5x5:58 4x4x4:49 4x4x4:47/mod2 4x4x5:61 4x5x5:76 5x5x5:93"
    " 2x4x7:45 2x4x8:51 2x5x6:47 2x5x7:55 2x5x8:63 2x6x6:56 2x6x7:65 2x6x8:74 2x7x7:75 2x7x8:85 2x8x8:96"
)

# Where a search aims below the best published rank, that rank.
PUBLISHED = {"2x6x7": 66, "2x6x8": 75, "2x7x7": 76, "2x7x8": 88, "2x8x8": 100}


def search(tool: Tool, text: str, seed: int, limit: float, folder: Path) -> None:
    case, ring = Case.parse(text.partition("/")[0]), text.partition("/")[2] or "ternary"
    arguments = ["solve", *case.arguments(), "--engine", "walk", "--threads", "1", "--seed", str(seed)]
    arguments += ["--ring", "mod2"] if ring == "mod2" else []
    answer = tool.run(*arguments, "--timeout", str(limit)).json()
    scheme = answer.get("scheme") or answer["best_scheme"]
    shape = f"{case.n}x{case.m}x{case.p}"
    held = list(folder.glob(f"{shape}-*-{ring}.json"))
    if any(json.loads(path.read_text())["rank"] < scheme["rank"] for path in held):
        return
    command = " ".join(["fmm-sat", *arguments] + ([] if "scheme" in answer else ["--timeout", f"{limit:g}"]))
    scheme["search"] = {"record": PUBLISHED.get(shape, case.rank), "command": command} | {
        key: answer.get(key) for key in ("seconds", "flips", "best_support_rank")
    }
    lines = (f"  {json.dumps(key)}: {json.dumps(value, separators=(',', ':'))}" for key, value in scheme.items())
    path = folder / f"{shape}-{scheme['rank']}-{ring}.json"
    path.write_text("{\n" + ",\n".join(lines) + "\n}\n")
    for outdated in set(held) - {path}:
        outdated.unlink()


def rows(folder: Path) -> Iterator[list[Any]]:
    for path in sorted(folder.glob("*.json")):
        scheme = json.loads(path.read_text())
        found = scheme["search"]
        shape = "×".join(map(str, scheme["shape"])) + (" mod 2" if scheme["ring"] == "mod2" else "")
        reached = f"[{scheme['rank']}](schemes/{path.name})"
        seconds = figure(found["seconds"])
        yield [
            shape,
            found["record"],
            reached,
            min(found["best_support_rank"] or scheme["rank"], scheme["rank"]),
            seconds,
            f"`{found['command']}`",
        ]


def main() -> None:
    arguments = parser(__doc__)
    arguments.add_argument("searches", nargs="*", default=SEARCHES.split(), help="such as 3x4x5:47 or 4x4x4:47/mod2")
    arguments.add_argument("--limit", type=float, default=600, help="seconds for each search")
    arguments.add_argument("--seed", type=int, default=1, help="the seed of each search")
    options = arguments.parse_args()
    tool, folder = Tool(options.binary), options.results / "schemes"
    folder.mkdir(parents=True, exist_ok=True)
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        list(pool.map(lambda text: search(tool, text, options.seed, options.limit, folder), options.searches))

    page = Page("Ranks reached")
    page.text(
        f"Made by `scripts/records.py` with {tool.machine()}, one search on each core.\n"
        "The records are from Perminov's FastMatrixMultiplication and Sedoglavic's catalogue (October 2026).\n"
        "Reached is the rank of the saved scheme, which is ternary unless the row says mod 2. Support is the\n"
        "lowest rank met mod 2, with or without signs. A command with `--timeout` ran out of time."
    )
    page.table(["Shape", "Record", "Reached", "Support", "Seconds", "Command"], rows(folder))
    page.save(options.results / "records.md")


if __name__ == "__main__":
    main()
