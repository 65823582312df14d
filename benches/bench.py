"""Prints the tables of docs/performance.md: bench.py SHUNTCREW. Run it on an idle machine."""

import json
import math
import os
import statistics
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Any

WANG2017 = Path(__file__).resolve().parent.parent / "instances" / "wang2017"
PEER_SUBPROBLEM = 76
REPEATS = 5
SIZES = (25, 40, 50, 100, 200, 1000)
TIME_LIMIT_S = 60


@dataclass(frozen=True)
class Usage:
    seconds: float
    megabytes: float


@dataclass(frozen=True)
class Bench:
    binary: str
    scratch: Path

    def measure(self, *arguments: str | Path) -> Usage:
        """Wall time, and the peak memory of the largest single process."""
        with tempfile.TemporaryFile() as log:
            began = time.monotonic()
            child = subprocess.Popen([self.binary, *arguments], stdout=log, stderr=log)
            _, status, usage = os.wait4(child.pid, 0)
            seconds = time.monotonic() - began
            if status != 0:
                log.seek(0)
                sys.exit(f"{arguments} failed:\n{log.read().decode()}")
        return Usage(seconds, usage.ru_maxrss / 1024)

    def solve(self, instance: Path, *flags: str) -> tuple[Usage, Any]:
        with tempfile.TemporaryDirectory(dir=self.scratch) as out:
            usage = self.measure("solve", instance, "--out", out, *flags)
            return usage, json.loads((Path(out) / "result.json").read_text())

    def generate(self, tasks: int) -> Path:
        night = self.scratch / f"night-{tasks}"
        self.measure(
            "generate", WANG2017, "--tasks", str(tasks), "--seed", "1", "--out", night
        )
        return night


def row(*cells: object) -> None:
    print("|", " | ".join(map(str, cells)), "|", flush=True)


def header(*cells: str) -> None:
    print()
    row(*cells)
    print("|---" * len(cells) + "|")


def against_the_peer(bench: Bench) -> None:
    runs = {
        solver: [bench.solve(WANG2017, "--solver", solver) for _ in range(REPEATS)]
        for solver in ("cbc", "highs", "bundled")
    }
    # Imported only now, since a child's peak memory starts from its parent's.
    from peer import solve_subproblem

    result = runs["cbc"][0][1]
    first, last = (
        (end["walking_m"], end["imbalance_min2"]) for end in result["anchors"]
    )
    subproblems = result["subproblems"]
    optimum, peer_seconds = solve_subproblem(
        WANG2017, result["drivers"], (first, last), PEER_SUBPROBLEM, len(subproblems)
    )
    ours = subproblems[PEER_SUBPROBLEM - 1]["imbalance_min2"]
    if not math.isclose(optimum, ours, rel_tol=1e-5):
        sys.exit(
            f"subproblem {PEER_SUBPROBLEM}: the peer finds {optimum}, and shuntcrew {ours}"
        )

    header("Run", "Time", "Memory", "Share of the peer's time")
    row("The peer, one subproblem", f"{peer_seconds:.1f} s", "", "1")
    for solver, repeats in runs.items():
        seconds = statistics.median(usage.seconds for usage, _ in repeats)
        megabytes = max(usage.megabytes for usage, _ in repeats)
        share = f"1/{peer_seconds / seconds:.0f}"
        row(
            f"All {len(subproblems)} on `{solver}`",
            f"{seconds:.2f} s",
            f"{megabytes:.0f} MB",
            share,
        )


def gap_minutes(result: Any) -> float:
    """The most by which any point's standard deviation of workloads could still fall."""
    drivers: int = result["drivers"]
    return max(
        math.sqrt(point["imbalance_min2"] / drivers)
        - math.sqrt(point["bound_min2"] / drivers)
        for point in result["front"]
    )


def by_size(bench: Bench) -> None:
    header(
        "Tasks",
        "Drivers",
        "`size`",
        "Method",
        "Time",
        "Memory",
        "Plans",
        "Proved",
        "Gap",
        "Ending",
    )
    for tasks in SIZES:
        night = bench.generate(tasks)
        sizing = bench.measure("size", night, "--solver", "cbc")
        for method in ("nnc", "complete"):
            usage, result = bench.solve(
                night,
                "--solver",
                "cbc",
                "--method",
                method,
                "--time-limit",
                str(TIME_LIMIT_S),
            )
            row(
                f"{tasks:,}",
                result["drivers"],
                f"{sizing.seconds:.2f} s",
                method,
                f"{usage.seconds:.1f} s",
                f"{usage.megabytes:.0f} MB",
                len(result["front"]),
                sum(point["pareto_proved"] for point in result["front"]),
                f"{60 * gap_minutes(result):.1f} s",
                result["ending"],
            )


def main() -> None:
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    with tempfile.TemporaryDirectory() as scratch:
        bench = Bench(sys.argv[1], Path(scratch))
        by_size(bench)
        against_the_peer(bench)


if __name__ == "__main__":
    main()
