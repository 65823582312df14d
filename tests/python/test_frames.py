"""DataFrames as analysts have them."""

import datetime as dt

import numpy as np
import pandas as pd
import pytest

import shuntcrew

pytestmark = pytest.mark.filterwarnings("error")

EVENING = pd.Timestamp("2026-03-14 22:00")


def lengths(minutes):
    return pd.to_timedelta(minutes, unit="min")


def solved(night):
    """The least-walking plan, once it has passed `evaluate` and `replan` unchanged."""
    run = shuntcrew.solve(**night, points=2)
    plan = run.plan(1)
    score = shuntcrew.evaluate(plan=plan, **night)
    assert score.valid and score.contradictions.empty
    mended = shuntcrew.replan(plan=plan, **night)
    assert (mended.changes.empty, mended.added, mended.dropped) == (True, [], [])
    assert score.walking_m == mended.walking_m == run.front.walking_m[1]
    return plan


@pytest.mark.parametrize(
    "form, keys, last_start",
    [
        (lambda m: m, {}, 200),
        (lambda m: m + 0.5, {}, 200.5),
        (lambda m: m + 0.125 * 2, {"decimal_mark": "comma"}, "200,25"),
        (lambda m: EVENING + lengths(m), {}, pd.Timestamp("2026-03-15 01:20")),
        (
            lambda m: (EVENING + lengths(m + 0.5)).dt.tz_localize("Europe/Vienna"),
            {},
            pd.Timestamp("2026-03-15 01:20:30+01:00"),
        ),
        (
            lambda m: pd.Timestamp("2026-03-28 23:00", tz="Europe/Vienna") + lengths(m),
            {},
            "2026-03-29 03:20+02:00",
        ),
        (
            lambda m: (EVENING + lengths(m)).dt.time,
            {"day_starts": dt.time(18)},
            "01:20",
        ),
        (lambda m: lengths(m + 22 * 60), {}, "25:20"),
    ],
)
def test_every_form_of_time_gives_the_same_waits(night, form, keys, last_start):
    expected = solved(night)
    for column in ["start_time", "end_time"]:
        night["tasks"][column] = form(night["tasks"][column])
    plan = solved(night | keys)
    same = ["driver", "task", "wait_before_min", "workload_min"]
    pd.testing.assert_frame_equal(plan[same], expected[same])
    assert plan.set_index("task").loc["d", "start_time"] == last_start


def test_a_missing_end_takes_a_duration_and_a_date_column_gives_the_day(night):
    expected = solved(night)["workload_min"]
    tasks = night["tasks"]
    starts = EVENING + lengths(tasks["start_time"])
    tasks["duration"] = lengths(pd.Series([10, 15, None, 15]))
    tasks["end_time"] = [None, pd.NaT, dt.time(0, 50), np.nan]
    tasks["start_time"], tasks["date"] = starts.dt.time, starts.dt.normalize()
    with pytest.warns(shuntcrew.Notice, match="gives the calendar day"):
        plan = solved(night)
    pd.testing.assert_series_equal(plan["workload_min"], expected)


@pytest.mark.parametrize(
    "ids",
    [
        ["007", "NA", "nan", "1e3"],
        ["=1+1", "--help", "a: [b", 'say "x", y;z'],
        ["'=1", "=1", "'-5", "'t"],
        ["null", "# 1", "Zürich 🚂", "-"],
    ],
)
def test_ids_come_back_as_they_went_in(night, ids):
    night["tasks"]["id"] = ids
    assert solved(night).sort_values("start_time")["task"].tolist() == ids


@pytest.mark.parametrize("dtype", ["int64", "float64", "float32", "Int64", "category"])
def test_whole_numbers_are_ids_without_decimals(night, dtype):
    night["tasks"]["id"] = pd.Series([1, 2, 3, 40]).astype(dtype)
    night["tasks"]["train"] = [7, np.nan, 8, np.nan]
    plan = solved(night).sort_values("start_time")
    assert plan["task"].tolist() == ["1", "2", "3", "40"]
    assert plan["train"].fillna("none").tolist() == ["7", "none", "8", "none"]


@pytest.mark.parametrize(
    "text", ["007", "no", "~", "a: [b # c", "*x", "--json", 'it\'s "L" \\n', "🚂"]
)
def test_a_key_or_a_name_is_only_ever_text(night, text):
    night["distances"]["from"] = [text, text, "P"]
    night.update(lounge=text, name=text)
    plan = pd.DataFrame({"driver": [text, "B", text, text], "task": list("abcd")})
    mended = shuntcrew.replan(plan=plan, absent=[text], **night)
    assert (mended.instance, mended.uncovered) == (text, ["a"])
    assert set(mended.changes["from"]) == {text}


def test_an_index_with_a_name_is_a_column_and_row_numbers_are_not(night):
    tasks, night["time_unit"] = night["tasks"], "minutes"
    for frame, ids in [
        (tasks.set_index("id"), "abcd"),
        (tasks.set_index("id", drop=False), "abcd"),
        (tasks.set_index(["start_point", "id"]), "abcd"),
        (tasks[tasks["id"] != "c"].iloc[::-1], "abd"),
        (pd.concat([tasks[:2], tasks[2:].reset_index(drop=True)]), "abcd"),
    ]:
        assert sorted(solved(night | {"tasks": frame})["task"]) == list(ids)


@pytest.mark.parametrize("points", [["L", "P", "Q"], [0, 1, 2], ["007", "NA", "9"]])
def test_a_square_table_is_read_from_row_to_column(night, points):
    metres = [[np.nan, 100, 200], [110, 0, 300.5], [220, 330, 0]]
    square = pd.DataFrame(metres, index=points, columns=points)
    named = square.rename_axis(index="from", columns="to")
    task = {"start_point": points[1], "end_point": points[2], "start_time": 10}
    night.update(tasks=pd.DataFrame([task]), duration=5, lounge=points[0])
    plan = pd.DataFrame({"driver": [1], "task": [1]})
    for distances in [
        square,
        square.iloc[::-1],
        named,
        square.reset_index(names="point"),
        named.stack().rename("distance").dropna().to_frame(),
    ]:
        score = shuntcrew.evaluate(plan=plan, **night | {"distances": distances})
        assert score.walking_m == 100 + 220


def test_staff_may_have_lists_times_and_gaps(night):
    night["tasks"]["skills"] = [["wash", "ice"], None, [], {"wash"}]
    staff = pd.DataFrame(
        {
            "name": ["Kim", "Lee, Jo"],
            "skills": [("ice", "wash"), np.nan],
            "from": [np.nan, 60],
            "count": pd.array([None, 1], dtype="Int64"),
        }
    )
    plan = solved(night | {"staff": staff, "max_duty": np.timedelta64(8, "h")})
    drivers = plan.set_index("task")["driver"]
    assert drivers[["a", "b", "d"]].tolist() == ["Kim", "Lee, Jo", "Kim"]


def test_the_frames_are_left_as_they_were(night):
    before = night["tasks"].copy()
    shuntcrew.size(**night)
    pd.testing.assert_frame_equal(night["tasks"], before)
