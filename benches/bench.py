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
from dataclasses import dataclass, replace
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
    nights: list[Path]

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


def gaps_s(result: Any) -> list[float]:
    """Per plan, the seconds between it and its bound."""
    front, drivers = result["front"], result["drivers"]
    if result["balance"] == "busiest":
        return [60 * (p["busiest_min"] - p["bound_busiest_min"]) for p in front]
    return [
        60
        * (math.sqrt(p["imbalance_min2"]) - math.sqrt(p["bound_min2"]))
        / math.sqrt(drivers)
        for p in front
    ]


FRONT_TITLES = (
    "Front",
    "Time",
    "Memory",
    "Plans",
    "Proved",
    "Median possible gain",
    "Greatest possible gain",
    "Ending",
)
FRONT_FLAGS = {
    "nnc": ("--method", "nnc"),
    "complete": ("--method", "complete"),
    "busiest": ("--balance", "busiest"),
}


def fronts(bench: Bench, name: str, night: Path, kinds: tuple[str, ...]) -> Any:
    """A row for each kind of front, at default settings. Returns the last result."""
    for kind in kinds:
        usage, result = bench.solve(night, "--solver", "cbc", *FRONT_FLAGS[kind])
        gaps = gaps_s(result)
        row(
            *((name, result["drivers"]) if kind == kinds[0] else ("", "")),
            kind,
            f"{usage.seconds:.1f} s",
            f"{usage.megabytes:.0f} MB",
            len(gaps),
            sum(point["pareto_proved"] for point in result["front"]),
            f"{statistics.median(gaps):.1f} s",
            f"{max(gaps):.1f} s",
            result["ending"],
        )
    return result


def by_size(bench: Bench) -> None:
    header("Tasks", "Drivers", *FRONT_TITLES)
    for tasks in SIZES:
        fronts(bench, f"{tasks:,}", bench.generate(tasks), ("complete", "busiest"))


def real_nights(bench: Bench) -> None:
    if bench.nights:
        header("Night", "Drivers", *FRONT_TITLES)
    for night in bench.nights:
        fronts(bench, f"`{night.name}`", night, tuple(FRONT_FLAGS))


def busiest_against_the_peer(bench: Bench) -> None:
    from peer_cpsat import least_busiest

    header("Night", "Run", "Time", "Least busiest workload", "Its bound", "Plans")
    for night in (PROJECT / "instances" / "night-18", *bench.nights):
        usage, result = bench.solve(night, "--solver", "cbc", *FRONT_FLAGS["busiest"])
        ours, proved = result["front"][-1]["busiest_min"], result["proved"]
        row(
            f"`{night.name}`",
            "shuntcrew",
            f"{usage.seconds:.1f} s",
            f"{ours:.2f} min",
            "proved" if proved else "none",
            len(result["front"]),
        )
        peer = least_busiest(night, result["drivers"], bench.time_limit_s)
        if peer.bound > ours + 1e-9 or (
            proved and (peer.found or math.inf) < ours - 1e-9
        ):
            sys.exit(f"{night.name}: the peer finds {peer}, and shuntcrew {ours}")
        row(
            "",
            "CP-SAT",
            f"{peer.seconds:.1f} s",
            f"{peer.found:.2f} min" if peer.found else "no plan",
            "proved" if peer.found == peer.bound else f"{peer.bound:.2f} min",
            1 if peer.found else 0,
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
        "Median possible gain",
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
            f"{statistics.median(gaps_s(result)):.0f} s",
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
            "",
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
    for own in bench.nights:
        on_each_solver("retime", f"`{own.name}`, within 5 min", own, "--within", "5")


def checking_proofs(bench: Bench) -> None:
    """On a small night, the checker may take twice the time of the solve, plus a second."""
    checker = bench.scratch / "checker"
    source = PROJECT / "src" / "checker" / "main.rs"
    subprocess.run(
        ["rustc", "-O", "--edition", "2024", source, "-o", checker], check=True
    )
    alone = replace(bench, binary=str(checker))

    def timed(night: Path, *flags: str) -> tuple[float, float, float, str]:
        with tempfile.TemporaryDirectory(dir=bench.scratch) as out:
            solve = bench.measure("solve", night, "--out", out, *flags, may_fail=True)
            proof = Path(out) / "proof.txt"
            check = alone.measure(proof, may_fail="--prover" in flags)
            verify = bench.measure("verify", out)
            return (
                solve.seconds,
                check.seconds,
                verify.seconds,
                f"{proof.stat().st_size / 1000:,.0f} kB",
            )

    def show(name: str, night: Path, *flags: str) -> None:
        *times, size = timed(night, *flags)
        row(name, *(f"{seconds:.2f} s" for seconds in times), size)

    header("Night", "`solve`", "The checker alone", "`verify`", "`proof.txt`")
    show("`wang2017`", WANG2017)
    show("The same, `--prover solver`", WANG2017, "--prover", "solver")
    for night in bench.nights:
        show(f"`{night.name}`, complete", night, *FRONT_FLAGS["complete"])
        show("The same, busiest", night, *FRONT_FLAGS["busiest"])
    show("`day-100`, under labour rules", UNDER_RULES[-1])

    shares = []
    for expected in sorted((PROJECT / "tests" / "fixtures").glob("*/*/expected.json")):
        if json.loads(expected.read_text()).get("exact"):
            case = expected.parent
            night = (
                case
                if (case / "instance.yaml").exists()
                else PROJECT / "instances" / case.name
            )
            solve_s, check_s, _, _ = timed(night)
            shares.append(check_s / (2 * solve_s + 1))
    print(
        f"\nOn {len(shares)} exact cases, the checker took at most {max(shares):.0%} of twice the solve plus a second."
    )


# In the order run. A peer's library would count towards the memory of any later run.
SECTIONS = {
    "size": by_size,
    "nights": real_nights,
    "changes": when_the_night_changes,
    "proofs": checking_proofs,
    "paper": against_the_peer,
    "busiest": busiest_against_the_peer,
    "rules": under_rules,
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("shuntcrew", help="the binary")
    parser.add_argument("section", nargs="?", choices=SECTIONS, help="only this table")
    parser.add_argument(
        "--time-limit",
        type=float,
        default=20,
        metavar="SECONDS",
        help="for each run of `rules`, and for CP-SAT (default: 20)",
    )
    parser.add_argument(
        "--nights",
        type=Path,
        nargs="*",
        default=[],
        metavar="INSTANCE",
        help="your own nights, without labour rules",
    )
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        bench = Bench(
            arguments.shuntcrew, Path(scratch), arguments.time_limit, arguments.nights
        )
        for name, section in SECTIONS.items():
            if arguments.section in (None, name):
                section(bench)


if __name__ == "__main__":
    main()
