"""The yardstick: one NNC subproblem on SSM_2 as the paper prints it, quadratic, solved by SCIP."""

import csv
import time
from dataclasses import dataclass
from pathlib import Path

from pyscipopt import Model, quicksum

LOUNGE = "0"
SPEED_M_PER_MIN = 90.0

Anchor = tuple[float, float]


@dataclass(frozen=True)
class Task:
    start_point: str
    end_point: str
    start: float
    end: float


def read_night(folder: Path) -> tuple[list[Task], dict[tuple[str, str], float]]:
    """The lounge as task 0, then the tasks in order of time; and the distances."""
    with (folder / "tasks.csv").open(newline="") as file:
        tasks = [
            Task(
                row["start_point"],
                row["end_point"],
                float(row["start_time"]),
                float(row["end_time"]),
            )
            for row in csv.DictReader(file)
        ]
    with (folder / "distances.csv").open(newline="") as file:
        header, *rows = csv.reader(file)
    metres = {
        (row[0], to): float(cell)
        for row in rows
        for to, cell in zip(header[1:], row[1:])
    }
    return [
        Task(LOUNGE, LOUNGE, 0, 0),
        *sorted(tasks, key=lambda task: (task.start, task.end)),
    ], metres


def solve_subproblem(
    folder: Path, drivers: int, anchors: tuple[Anchor, Anchor], index: int, count: int
) -> tuple[float, float]:
    """Returns the subproblem's least imbalance, and the seconds that SCIP took on one thread."""
    tasks, metres = read_night(folder)
    legs = {}
    for i, first in enumerate(tasks):
        for j, second in enumerate(tasks):
            length = metres[first.end_point, second.start_point]
            in_time = (
                i < j and length <= (second.start - first.end) * SPEED_M_PER_MIN
            )  # (24)
            if i != j and (i == 0 or j == 0 or in_time):
                legs[i, j] = length

    model = Model()
    model.hideOutput()
    uses = [{leg: model.addVar(vtype="B") for leg in legs} for _ in range(drivers)]
    for stop in range(len(tasks)):
        entering = [
            quicksum(y for (_, j), y in own.items() if j == stop) for own in uses
        ]
        if stop > 0:
            model.addCons(quicksum(entering) == 1)  # (19)
        for own, entered in zip(uses, entering):
            model.addCons(
                entered == quicksum(y for (i, _), y in own.items() if i == stop)
            )  # (21)

    walking, imbalance = model.addVar(), model.addVar()
    workloads = [model.addVar() for _ in uses]
    deviations = [model.addVar(lb=None) for _ in uses]
    model.addCons(
        walking == quicksum(legs[leg] * y for own in uses for leg, y in own.items())
    )  # (8)
    minutes = {
        (i, j): length / SPEED_M_PER_MIN + (tasks[i].end - tasks[i].start)
        for (i, j), length in legs.items()
    }
    for own, workload, deviation in zip(uses, workloads, deviations):
        model.addCons(quicksum(y for (i, _), y in own.items() if i == 0) == 1)  # (23)
        model.addCons(
            workload == quicksum(minutes[leg] * y for leg, y in own.items())
        )  # (18)
        model.addCons(deviation == workload - quicksum(workloads) / drivers)
    model.addCons(
        imbalance == quicksum(deviation * deviation for deviation in deviations)
    )  # (10)

    (least_walking, most_imbalance), (most_walking, least_imbalance) = anchors
    z1 = (walking - least_walking) / (most_walking - least_walking)  # (26)
    z2 = (imbalance - least_imbalance) / (most_imbalance - least_imbalance)
    model.addCons(z1 - z2 <= 1 - 2 * (index - 1) / (count - 1))  # (29)
    model.setObjective(imbalance)

    began = time.monotonic()
    model.optimize()
    seconds = time.monotonic() - began
    if model.getStatus() != "optimal":
        raise RuntimeError(f"SCIP ended with status {model.getStatus()}")
    return model.getObjVal(), seconds
