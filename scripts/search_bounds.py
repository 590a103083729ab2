#!/usr/bin/env python3
"""Goes on with `prove` on an open case, and notes what resists in results/searches.json, for bench_bounds.py."""

from __future__ import annotations

import json
import re
from pathlib import Path
from typing import Any

from common import Case, Tool, parser

MOST_FORMS = 2


def resisting(store: Path) -> list[dict[str, Any]]:
    """The orbits with few forms that no scheme shows to be exact, and the work for one more."""
    best: dict[int, dict[str, Any]] = {}
    for path in store.glob("*.lemma"):
        lemma = json.loads(path.read_text())
        orbit = int(re.findall(r"\d+", lemma["name"])[0])
        best[orbit] = max(best.get(orbit, lemma), lemma, key=lambda it: int(it["bound"]))
    orbits = []
    for orbit, lemma in sorted(best.items()):
        path = store / f"orbit{orbit}.notes"
        notes = json.loads(path.read_text()) if path.exists() else {}
        search = notes.get("search") or {}
        if len(lemma["subspace"]) <= MOST_FORMS and notes.get("upper_bound") != lemma["bound"]:
            work = search.get("work") if search.get("bound") == lemma["bound"] + 1 else None
            cost = {"seconds": work and work / 1e6, "is_estimate": bool(work and search["is_estimate"])}
            orbits.append({"forms": lemma["subspace"], "bound": lemma["bound"], **cost})
    return orbits


def main() -> None:
    arguments = parser(__doc__)
    arguments.add_argument("case", type=Case.parse, help="as 2x4x5:31, with the sides of A first")
    arguments.add_argument("folder", type=Path, help="where the search is kept")
    arguments.add_argument("timeout", help="for this run")
    options = arguments.parse_args()
    case, tool = options.case, Tool(options.binary)

    run = tool.run("prove", *case.arguments(), "-o", options.folder, f"--timeout={options.timeout}")
    spent = options.folder / "seconds"
    seconds = run.user_seconds + (float(spent.read_text()) if spent.exists() else 0)
    spent.write_text(str(seconds))

    path = options.results / "searches.json"
    searches = json.loads(path.read_text()) if path.exists() else {}
    searches[str(case)] = {
        "core_seconds": round(seconds),
        "bound": tool.run("check", options.folder).json()["lower_bound"],
        "orbits": resisting(options.folder / "progress" / f"{case.n}x{case.m}x{case.p}-v1"),
    }
    lines = (f"  {json.dumps(name, ensure_ascii=False)}: {json.dumps(searches[name])}" for name in sorted(searches))
    path.write_text("{\n" + ",\n".join(lines) + "\n}\n")


if __name__ == "__main__":
    main()
