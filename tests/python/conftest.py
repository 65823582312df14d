"""The tests run the program in SHUNTCREW_PROGRAM: see `make test-python`."""

from pathlib import Path

import pandas as pd
import pytest


@pytest.fixture(autouse=True)
def in_a_new_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture(scope="session")
def project():
    return Path(__file__).resolve().parents[2]


@pytest.fixture(scope="session")
def wang(project):
    return project / "instances/wang2017"


@pytest.fixture
def night():
    """Three points, five minutes' walk apart, and four tasks that need two drivers."""
    return {
        "tasks": pd.DataFrame(
            {
                "id": ["a", "b", "c", "d"],
                "start_point": ["P", "Q", "Q", "P"],
                "end_point": ["Q", "P", "P", "Q"],
                "start_time": [100, 105, 160, 200],
                "end_time": [110, 120, 170, 215],
            }
        ),
        "distances": pd.DataFrame(
            {"from": ["L", "L", "P"], "to": ["P", "Q", "Q"], "distance": 300}
        ),
        "lounge": "L",
        "walking_speed": 60,
    }
