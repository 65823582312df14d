"""Each function gives the program's answer."""

import base64
import datetime as dt
import json
import pickle
import re
from pathlib import Path

import pandas as pd
import pytest

import shuntcrew


def test_the_papers_night_from_frames_has_the_front_of_its_folder(wang):
    run = shuntcrew.solve(
        tasks=pd.read_csv(wang / "tasks.csv"),
        distances=pd.read_csv(wang / "distances.csv", index_col=0),
        lounge=0,
        walking_speed=90,
        points=5,
    )
    assert (run.drivers, run.proved) == (3, True)
    assert run.folder == Path.cwd() / "out/night-001"
    pd.testing.assert_frame_equal(run.front, shuntcrew.solve(wang, points=5).front)
    stored = json.loads((run.folder / "result.json").read_text())
    assert run.data == stored and run.suggested == stored["suggested"]
    for number, point in enumerate(stored["front"], 1):
        plan = run.plan(number)
        assert run.front.loc[number, "imbalance_min2"] == point["imbalance_min2"]
        assert plan.groupby("driver")["task"].agg(list).tolist() == point["routes"]
        score = shuntcrew.evaluate(wang, plan, against=run)
        assert score and score.against["equal_plan"] == number
    assert run.plan()["plan"].unique().tolist() == [run.suggested]
    assert shuntcrew.verify(run)


@pytest.mark.filterwarnings("ignore:.*Standby")
def test_a_plan_under_labour_rules_serves_as_a_plan_and_as_pins(project):
    staffed = project / "tests/fixtures/report/staffed"
    run = shuntcrew.solve(staffed, points=3)
    plan = run.plan(3)
    score = shuntcrew.evaluate(staffed, plan)
    mended = shuntcrew.replan(staffed, plan, now=dt.time(0, 30))
    pinned = shuntcrew.solve(staffed, pins=plan, points=3)
    assert score.valid and score.contradictions.empty
    assert mended.changes.empty and mended.walking_m == run.front.walking_m[3]
    pd.testing.assert_frame_equal(
        pinned.plan().drop(columns="plan"), plan.drop(columns="plan")
    )


def test_keys_add_to_an_instance_and_replace_its_own(wang):
    assert shuntcrew.size(wang).drivers == 3
    assert shuntcrew.size(wang, max_duty="4h").drivers > 3
    tasks = pd.read_csv(wang / "tasks.csv")
    assert shuntcrew.size(wang, tasks=tasks.head(1)).tasks == 1
    slow = shuntcrew.size(wang, tasks=tasks.head(20), buffer=dt.timedelta(minutes=20))
    assert (slow.instance, slow.tasks) == ("wang2017", 20)
    assert slow.drivers > shuntcrew.size(wang, tasks=tasks.head(20)).drivers


def test_none_removes_a_key_and_tasks_replace_a_schedule(project, wang):
    layout = project / "instances/schedule-and-layout"
    found = shuntcrew.size(
        layout,
        tasks=wang / "tasks.csv",
        walkways=None,
        distances=wang / "distances.csv",
    )
    assert (found.tasks, found.drivers) == (23, 3)


def test_paths_are_relative_to_the_working_folder(night):
    night.pop("tasks").to_csv("--help.csv", index=False)
    with pd.ExcelWriter("depot.xlsx") as book:
        night.pop("distances").to_excel(book, sheet_name="Walks", index=False)
    night.update(tasks="--help.csv", distances="depot.xlsx#Walks")
    run = shuntcrew.solve(**night, out="-run", points=2)
    assert run.folder == Path.cwd() / "-run" and shuntcrew.verify("-run")


def test_a_tilde_is_the_home_folder(night, monkeypatch):
    monkeypatch.setenv("HOME", str(Path.cwd()))
    night["tasks"].to_csv("tasks.csv", index=False)
    run = shuntcrew.solve(**night | {"tasks": "~/tasks.csv"}, out="~/run")
    assert run.folder == Path.cwd() / "run"


def test_settings_come_from_arguments_and_then_from_the_configuration(night):
    Path("shuntcrew.yaml").write_text("balance: busiest\nformat: mps\n")
    run = shuntcrew.solve(**night, format="lp", drivers=3, time_limit=None)
    assert (run.balance, run.drivers) == ("busiest", 3)
    assert (run.folder / "models/fsm.lp").exists()


def test_a_solver_profile_can_be_an_argument(night):
    solvers = {"mine": {"kind": "cbc", "command": [Path("/no/such/cbc")]}}
    with pytest.raises(shuntcrew.Error, match="/no/such/cbc"):
        shuntcrew.size(**night, solver="mine", solvers=solvers)


def test_a_run_from_frames_is_resumed_and_never_overwritten(night):
    first = shuntcrew.solve(**night, out="run", resume=False)
    with pytest.raises(shuntcrew.Error, match="resume"):
        shuntcrew.solve(**night, out="run")
    assert shuntcrew.solve(**night, out="run", resume=True).data == first.data


def test_violations_are_an_answer(night):
    plan = pd.DataFrame({"driver": "Kim", "task": ["a", "b", "c"]})
    score = shuntcrew.evaluate(plan=plan, **night)
    assert not score and "task d" in repr(score).lower()
    assert sorted(score.violations["kind"]) == ["missed_task", "overlap"]
    assert score.duties["driver"].tolist() == ["Kim"]


def test_a_replanned_night_can_be_replanned(project, wang):
    changed = project / "docs/examples/changed-night"
    late = pd.read_csv(changed / "late.csv")
    delay = shuntcrew.replan(wang, changed / "plan.csv", tasks=late, now=300)
    assert delay.changes.values.tolist() == [["19", "A", "B"]]
    absence = shuntcrew.replan(wang, delay.plan(), tasks=late, now=400, absent="B")
    assert absence.uncovered == ["23", "20", "19"]
    assert len(absence.plan()) == 20 and shuntcrew.verify(absence)


def test_a_retimed_night_can_be_solved(wang):
    retimed = shuntcrew.retime(wang, within=dt.timedelta(minutes=2))
    assert (retimed.drivers_before, retimed.drivers) == (3, 2)
    assert retimed.shifts["minutes"].abs().sum() == retimed.shift_min == 8
    assert shuntcrew.size(retimed.retimed).drivers == 2


def test_stored_runs_of_format_1_open_and_verify(project):
    stored = project / "tests/fixtures/run"
    run, mended, retimed = runs = [
        shuntcrew.open_run(stored / f"{name}-1.tar.gz")
        for name in ["format", "replan", "retime"]
    ]
    assert len(run.plan(1)) == 13 and run.suggested in run.front.index
    assert mended.uncovered == ["23", "20", "19"] and len(mended.plan()) == 20
    assert retimed.drivers == 2
    with pytest.raises(shuntcrew.Error, match="unpack"):
        shuntcrew.size(retimed.retimed)
    assert all(map(shuntcrew.verify, runs))


def test_an_edited_run_fails_verification(night):
    run = shuntcrew.solve(**night)
    (run.folder / "front.csv").write_text("plan\n")
    found = shuntcrew.verify(run.folder)
    assert not found and "front.csv" in repr(found)


def test_a_run_shows_its_charts_and_survives_pickling(night):
    run = pickle.loads(pickle.dumps(shuntcrew.solve(**night, name="<b>yard</b>")))
    page = run._repr_html_()
    assert "<b>" not in page and "2 drivers" in page
    assert [base64.b64decode(chart) for chart in re.findall('base64,(.*?)"', page)] == [
        (run.folder / f"charts/{name}.svg").read_bytes() for name in ["front", "gantt"]
    ]
