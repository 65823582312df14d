"""Solves the paper's night with the installed package. `.ci/install-check` runs it."""

import sys
from importlib import resources
from pathlib import Path

import pandas as pd

import shuntcrew

depot = Path(sys.argv[1])
run = shuntcrew.solve(
    tasks=pd.read_csv(depot / "tasks.csv"),
    distances=pd.read_csv(depot / "distances.csv", index_col=0),
    lounge=0,
    walking_speed=90,
)
print(run)
assert (run.drivers, run.proved, len(run.plan(1))) == (3, True, 23)
assert "bundled" in repr(run) and shuntcrew.verify(run)
assert resources.files(shuntcrew).joinpath("py.typed").is_file()
