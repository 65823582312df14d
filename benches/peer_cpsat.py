"""The yardstick for labour rules and for the busiest workload, on OR-Tools CP-SAT.

It is a multiple circuit through the tasks, with a parallel arc for a break in the lounge.
"""

import csv
import math
from dataclasses import dataclass
from fractions import Fraction
from pathlib import Path

from ortools.sat.python import cp_model

RULES = ("max_duty", "sign_on", "sign_off", "break_length", "break_after")
KEYS = {"tasks", "distances", "lounge", "walking_speed", *RULES}
# CP-SAT needs this many for its whole portfolio of strategies, however few the cores.
WORKERS = 8


@dataclass(frozen=True)
class Task:
    start_point: str
    end_point: str
    start: int
    end: int


@dataclass(frozen=True)
class Night:
    """In whole steps. A time is the number of steps that one walks in it."""

    tasks: list[Task]
    steps: dict[tuple[str, str], int]
    steps_per_metre: int
    lounge: str
    rules: dict[str, int]
    steps_per_minute: int


@dataclass(frozen=True)
class Answer:
    """`drivers` and `walking_m` are None if no plan was found."""

    drivers: int | None
    walking_m: float | None
    drivers_bound: int
    proved: bool
    seconds: float


def read_night(folder: Path) -> Night:
    lines = (folder / "instance.yaml").read_text().splitlines()
    pairs = (line.split(": ") for line in lines if not line.startswith("#"))
    keys = {key: value.strip('"') for key, value in pairs}
    if set(keys) not in (KEYS, KEYS - set(RULES)):
        raise ValueError(
            f"{folder}: the peer takes the keys {sorted(KEYS)}, with all rules or none"
        )
    with (folder / keys["distances"]).open(newline="") as file:
        header, *rows = csv.reader(file)
    metres = {
        (row[0], to): Fraction(cell)
        for row in rows
        for to, cell in zip(header[1:], row[1:])
    }
    per_metre = math.lcm(*(length.denominator for length in metres.values()))
    per_minute = int(keys["walking_speed"]) * per_metre
    with (folder / keys["tasks"]).open(newline="") as file:
        tasks = [
            Task(
                row["start_point"],
                row["end_point"],
                int(row["start_time"]) * per_minute,
                int(row["end_time"]) * per_minute,
            )
            for row in csv.DictReader(file)
        ]
    return Night(
        sorted(tasks, key=lambda task: (task.start, task.end)),
        {pair: int(length * per_metre) for pair, length in metres.items()},
        per_metre,
        keys["lounge"],
        {key: int(keys[key]) * per_minute for key in RULES if key in keys},
        per_minute,
    )


def build(night: Night, per_driver: int) -> cp_model.CpModel:
    """Node 0 is the lounge, and the tasks count from 1."""
    model, tasks, rules = cp_model.CpModel(), night.tasks, night.rules
    out = [night.steps[night.lounge, task.start_point] for task in tasks]
    home = [night.steps[task.end_point, night.lounge] for task in tasks]
    # When the duty that has a task began, and when its present stretch did.
    signed_on, rested = (
        [model.new_int_var(task.end - rules[key], task.start, "") for task in tasks]
        for key in ("max_duty", "break_after")
    )
    arcs, costs = [], []

    def arc(tail: int, head: int, cost: int) -> cp_model.IntVar:
        used = model.new_bool_var("")
        arcs.append((tail, head, used))
        costs.append(cost * used)
        return used

    for i, task in enumerate(tasks):
        first, last = arc(0, i + 1, per_driver + out[i]), arc(i + 1, 0, home[i])
        signs_on = task.start - out[i] - rules["sign_on"]
        signs_off = task.end + home[i] + rules["sign_off"]
        for since, key in ((signed_on[i], "max_duty"), (rested[i], "break_after")):
            model.add(since == signs_on).only_enforce_if(first)
            model.add(signs_off - since <= rules[key]).only_enforce_if(last)
        for j, then in enumerate(tasks[i + 1 :], i + 1):
            if then.end - task.start > rules["max_duty"]:
                continue
            direct = night.steps[task.end_point, then.start_point]
            if task.end + direct <= then.start:
                used = arc(i + 1, j + 1, direct)
                model.add(signed_on[j] == signed_on[i]).only_enforce_if(used)
                model.add(rested[j] == rested[i]).only_enforce_if(used)
            begins, ends = task.end + home[i], then.start - out[j]
            if ends - begins >= rules["break_length"]:
                used = arc(i + 1, j + 1, home[i] + out[j])
                in_time = begins - rested[i] <= rules["break_after"]
                model.add(signed_on[j] == signed_on[i]).only_enforce_if(used)
                model.add(rested[j] == ends).only_enforce_if(used)
                model.add(in_time).only_enforce_if(used)
    model.add_multiple_circuit(arcs)
    model.minimize(sum(costs))
    return model


def limited(seconds: float) -> cp_model.CpSolver:
    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds = seconds
    solver.parameters.num_workers = WORKERS
    return solver


def solve_night(folder: Path, seconds: float) -> Answer:
    """The fewest drivers, and then the least walking."""
    night = read_night(folder)
    # One driver outweighs all the walking of any plan.
    per_driver = 2 * len(night.tasks) * max(night.steps.values()) + 1
    solver = limited(seconds)
    status = solver.status_name(solver.solve(build(night, per_driver)))
    bound = max(0, int(solver.best_objective_bound) // per_driver)
    if status == "UNKNOWN":
        return Answer(None, None, bound, False, solver.wall_time)
    if status not in ("OPTIMAL", "FEASIBLE"):
        raise RuntimeError(f"CP-SAT ended with status {status}")
    drivers, steps = divmod(round(solver.objective_value), per_driver)
    metres = steps / night.steps_per_metre
    return Answer(drivers, metres, bound, status == "OPTIMAL", solver.wall_time)


@dataclass(frozen=True)
class Busiest:
    """In minutes. `found` is None if no plan was."""

    found: float | None
    bound: float
    seconds: float


def least_busiest(folder: Path, drivers: int, seconds: float) -> Busiest:
    """One end of the front of the busiest workload, for a night without rules."""
    night, model = read_night(folder), cp_model.CpModel()
    tasks, longest = night.tasks, max(night.steps.values())
    most = max(task.end for task in tasks) - tasks[0].start + 2 * longest
    # The workload of a task's driver, once that task is done.
    loads = [model.new_int_var(0, most, "") for _ in tasks]
    busiest, arcs = model.new_int_var(0, most, ""), []

    def arc(tail: int, head: int) -> cp_model.IntVar:
        used = model.new_bool_var("")
        arcs.append((tail, head, used))
        return used

    for i, task in enumerate(tasks):
        first = night.steps[night.lounge, task.start_point] + task.end - task.start
        home = night.steps[task.end_point, night.lounge]
        model.add(loads[i] == first).only_enforce_if(arc(0, i + 1))
        model.add(loads[i] + home <= busiest).only_enforce_if(arc(i + 1, 0))
        for j, then in enumerate(tasks[i + 1 :], i + 1):
            walk = night.steps[task.end_point, then.start_point]
            if task.end + walk <= then.start:
                more = walk + then.end - then.start
                model.add(loads[j] == loads[i] + more).only_enforce_if(
                    arc(i + 1, j + 1)
                )
    model.add_multiple_circuit(arcs)
    model.add(sum(used for tail, _, used in arcs if tail == 0) == drivers)
    model.minimize(busiest)
    solver = limited(seconds)
    has_plan = solver.status_name(solver.solve(model)) in ("OPTIMAL", "FEASIBLE")
    return Busiest(
        solver.objective_value / night.steps_per_minute if has_plan else None,
        solver.best_objective_bound / night.steps_per_minute,
        solver.wall_time,
    )
