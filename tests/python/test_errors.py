"""What goes wrong, and how it is told."""

import pickle
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import shuntcrew


def refusal(function, *arguments, **options):
    with pytest.raises(shuntcrew.InputError) as raised:
        function(*arguments, **options)
    return raised.value


def places(error):
    return [(fault.table, fault.index, fault.column) for fault in error.faults]


def test_all_faults_come_in_one_error_with_the_frames_own_labels(night):
    tasks = night["tasks"].set_axis([10, 20, 35, 40])
    tasks["note"] = ["two\nlines", "", "", ""]
    tasks.loc[20, "start_point"] = "X"
    tasks["end_time"] = [110, 120, 170, np.nan]
    error = refusal(shuntcrew.solve, **night | {"tasks": tasks, "buffer": "soon"})
    assert set(places(error)) == {
        ("arguments", None, None),
        ("tasks", 20, "start_point"),
        ("tasks", 40, "end_time"),
    }
    assert "tasks, index 20, column start_point: 'X' is not" in str(error)
    assert "shuntcrew-" not in str(error) and not Path("out").exists()
    assert str(pickle.loads(pickle.dumps(error))) == str(error)


def test_a_fault_in_a_file_has_its_path_and_row(night):
    night["tasks"].replace({"Q": "X"}).head(1).to_csv("tasks.csv", index=False)
    [fault] = refusal(shuntcrew.size, **night | {"tasks": "tasks.csv"}).faults
    assert (fault.table, fault.row) == (str(Path.cwd() / "tasks.csv"), 2)
    assert (fault.index, fault.value) == (None, "X")


def test_faults_past_those_listed_are_counted(night):
    tasks = night["tasks"].drop(columns="id").iloc[[0] * 300].assign(start_point="X")
    error = refusal(shuntcrew.size, **night | {"tasks": tasks})
    assert error.count == 300 and str(error).endswith("and 100 more")


def test_faults_of_a_plan_have_their_place(night, wang):
    plan = pd.DataFrame({"driver": "A", "task": ["a", "a"]}, index=["x", "y"])
    assert places(refusal(shuntcrew.replan, plan=plan, **night)) == [
        ("plan", "y", None)
    ]
    error = refusal(shuntcrew.evaluate, plan=plan[["task"]], **night)
    assert str(error).startswith("plan, row 1: there is no column driver")
    error = refusal(shuntcrew.replan, wang, plan.assign(task=np.nan))
    assert places(error) == [("plan", None, "task")]


def test_a_faulty_instance_file_is_refused_even_with_keys_added(night):
    Path("instance.yaml").write_text("lounge: L\nbufer: 5\n")
    [fault] = refusal(shuntcrew.size, ".", **night).faults
    assert fault.row == 2 and "buffer" in fault.message


@pytest.mark.parametrize(
    "options, words",
    [
        ({"max_dutty": 5}, "did you mean max_duty"),
        ({"balance": "fair"}, "variance, busiest"),
        ({"points": 1}, "--points"),
        ({"tasks": [1, 2]}, "tasks takes a DataFrame or a path, not a list"),
        ({"instance": pd.DataFrame()}, "tasks=frame"),
        ({"tasks": pd.DataFrame({("a", "b"): [1]})}, "several rows of headers"),
        ({"solvers": {}, "config": "mine.yaml"}, "not both"),
    ],
)
def test_a_wrong_argument_is_named(night, options, words):
    with pytest.raises(shuntcrew.UsageError, match=words):
        shuntcrew.solve(**night | options)


def test_a_night_without_a_plan_raises_with_the_reason(night):
    night["staff"] = pd.DataFrame({"name": ["Kim"]})
    with pytest.raises(shuntcrew.NoPlanError, match="no plan meets") as raised:
        shuntcrew.solve(**night)
    run = raised.value.result
    assert run.ending == "infeasible" and run.front.empty and shuntcrew.verify(run)
    with pytest.raises(shuntcrew.Error, match="no plan"):
        run.plan()
    with pytest.raises(shuntcrew.NoPlanError) as raised:
        shuntcrew.size(**night)
    assert len(raised.value.result.no_plan["leave_out"]) == 1


def test_a_plan_or_a_run_that_is_not_there_is_an_error(night):
    run = shuntcrew.solve(**night)
    for number in [0, 99]:
        with pytest.raises(shuntcrew.Error, match=f"plan {number}"):
            run.plan(number)
    for function in [shuntcrew.open_run, shuntcrew.verify]:
        with pytest.raises(shuntcrew.Error, match="is not a run"):
            function(".")


def test_a_notice_is_a_warning_at_the_callers_line(night):
    with pytest.warns(shuntcrew.Notice, match="arguments: .* looks like km/h") as seen:
        found = shuntcrew.size(**night | {"walking_speed": 5})
    assert found.notices == [str(warning.message) for warning in seen]
    assert seen[0].filename == __file__


def test_a_missing_program_is_an_error(monkeypatch, wang):
    monkeypatch.setenv("SHUNTCREW_PROGRAM", "/no/such/program")
    with pytest.raises(shuntcrew.Error, match="cannot start /no/such/program"):
        shuntcrew.size(wang)
