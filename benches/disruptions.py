"""Seeded disruptions of a night, for the benchmark of `replan`."""

import csv
import random
from pathlib import Path

LATE_TASKS = 3


def disrupt(tasks: Path, late: Path) -> str:
    """Writes the tasks with three of them 10 to 40 minutes late. Returns a moment before those."""
    with tasks.open(newline="") as file:
        rows = sorted(csv.DictReader(file), key=lambda row: float(row["start_time"]))
    begun, chance = len(rows) // 10, random.Random(1)
    now = rows[begun]["start_time"]
    for row in chance.sample(rows[begun:], LATE_TASKS):
        delay = chance.randint(10, 40)
        for column in ("start_time", "end_time"):
            row[column] = f"{float(row[column]) + delay:g}"
    with late.open("w", newline="") as file:
        table = csv.DictWriter(file, list(rows[0]))
        table.writeheader()
        table.writerows(rows)
    return now
