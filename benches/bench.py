"""Prints the tables of docs/performance.md. Run it on an idle machine."""

import argparse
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

from disruptions import disrupt

PROJECT = Path(__file__).resolve().parent.parent
WANG2017 = PROJECT / "instances" / "wang2017"
UNDER_RULES = [
    PROJECT / "tests" / "fixtures" / "rules" / name
    for name in ("night-14", "wang2017-8h", "day-100")
]
PEER_SUBPROBLEM = 76
REPEATS = 5
SHIFT_RULES = "max_duty: 8h\nsign_on: 10\nbreak_length: 30\nbreak_after: 4h30\n"
SIZES = (25, 40, 50, 100, 200, 1000)


@dataclass(frozen=True)
class Usage:
    seconds: float
    megabytes: float


@dataclass(frozen=True)
class Bench:
    binary: str
    scratch: Path
    time_limit_s: float

    def measure(self, *arguments: str | Path, may_fail: bool = False) -> Usage:
        """Wall time, and the peak memory of the largest single process."""
        with tempfile.TemporaryFile() as log:
            began = time.monotonic()
            child = subprocess.Popen([self.binary, *arguments], stdout=log, stderr=log)
            _, status, usage = os.wait4(child.pid, 0)
            seconds = time.monotonic() - began
            if status != 0 and not may_fail:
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
                str(bench.time_limit_s),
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


def under_rules(bench: Bench) -> None:
    from peer_cpsat import solve_night

    header(
        "Case",
        "Run",
        "Time",
        "Drivers",
        "Bound on drivers",
        "Least walking",
        "Both proved",
        "Plans",
    )
    for case in UNDER_RULES:
        limit = str(bench.time_limit_s)
        usage, result = bench.solve(case, "--solver", "cbc", "--time-limit", limit)
        ours = result["drivers"], result["front"][0]["walking_m"]
        proved = result["drivers_bound"] == ours[0] and result["least_walking_proved"]
        row(
            f"`{case.name}`",
            "shuntcrew",
            f"{usage.seconds:.1f} s",
            ours[0],
            result["drivers_bound"],
            f"{ours[1]:,} m",
            "yes" if proved else "no",
            len(result["front"]),
        )
        peer = solve_night(case, bench.time_limit_s)
        theirs = peer.drivers or math.inf, peer.walking_m or math.inf
        if (proved and theirs < ours) or (peer.proved and ours < theirs):
            sys.exit(f"{case.name}: the peer finds {theirs}, and shuntcrew {ours}")
        row(
            "",
            "CP-SAT",
            f"{peer.seconds:.1f} s",
            peer.drivers or "no plan",
            peer.drivers_bound,
            f"{peer.walking_m:,} m" if peer.drivers else "",
            "yes" if peer.proved else "no",
            1 if peer.drivers else 0,
        )


def when_the_night_changes(bench: Bench) -> None:
    """`replan` may take 2 s at 60 tasks and 10 s at 150, and `retime` 15 s at about 60."""
    header("Command", "Night", "Answer", "CBC", "HiGHS")

    def on_each_solver(command: str, night: str, *arguments: str | Path) -> None:
        cells, answers = [], set()
        for solver in ("cbc", "highs"):
            with tempfile.TemporaryDirectory(dir=bench.scratch) as out:
                flags = ("--solver", solver, "--out", out)
                # Uncovered tasks make the exit code 1.
                usage = bench.measure(command, *arguments, *flags, may_fail=True)
                result = json.loads((Path(out) / "result.json").read_text())
            cells.append(
                f"{usage.seconds:.2f} s{'' if result['proved'] else ', not proved'}"
            )
            answers.add(
                f"{result['drivers_before']} drivers to {result['drivers']}, by {result['shift_min']} min"
                if command == "retime"
                else f"{len(result['uncovered'])} uncovered, {len(result['changes'])} changed"
            )
        row(f"`{command}`", night, " or ".join(sorted(answers)), *cells)

    for tasks in (60, 150):
        night = bench.scratch / f"changed-{tasks}"
        bench.measure(
            "generate", WANG2017, "--tasks", str(tasks), "--seed", "1", "--out", night
        )
        on_each_solver("retime", f"{tasks} tasks, within 5 min", night, "--within", "5")
        # A retiming by nothing turns the schedule into a table of tasks.
        bench.measure("retime", night, "--within", "0", "--out", night / "plain")
        plain, late = night / "plain" / "instance", night / "late.csv"
        now = disrupt(plain / "tasks.csv", late)
        for rules, keys in (("", ""), (" with breaks", SHIFT_RULES)):
            instance, run = plain / f"night{len(keys)}.yaml", night / f"run{len(keys)}"
            instance.write_text((plain / "instance.yaml").read_text() + keys)
            bench.measure(
                "solve", instance, "--points", "2", "--time-limit", "20", "--out", run
            )
            request = (
                instance,
                run / "plans" / "plan-001.csv",
                "--tasks",
                late,
                "--now",
                now,
            )
            on_each_solver("replan", f"{tasks} tasks{rules}, 3 late", *request)
            on_each_solver(
                "replan", "The same, and a driver absent", *request, "--absent", "2"
            )
    for own in filter(None, os.environ.get("RETIME", "").split(":")):
        on_each_solver(
            "retime", f"`{Path(own).name}`, within 5 min", own, "--within", "5"
        )


# In the order run. A peer's library would count towards the memory of any later run.
SECTIONS = {
    "size": by_size,
    "changes": when_the_night_changes,
    "paper": against_the_peer,
    "rules": under_rules,
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("shuntcrew", help="the binary")
    parser.add_argument("section", nargs="?", choices=SECTIONS, help="only this table")
    parser.add_argument(
        "--time-limit",
        type=float,
        default=60,
        metavar="SECONDS",
        help="for each run of `size` and `rules`, and for CP-SAT (default: 60)",
    )
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        bench = Bench(arguments.shuntcrew, Path(scratch), arguments.time_limit)
        for name, section in SECTIONS.items():
            if arguments.section in (None, name):
                section(bench)


if __name__ == "__main__":
    main()
