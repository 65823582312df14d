"""A function for each command."""

import datetime as dt
from collections.abc import Iterable
from pathlib import Path
from typing import Any, TypeVar

from ._cells import is_length, minutes
from ._errors import NoPlanError, UsageError
from ._program import Reply, call
from ._request import Location, Table, ask, locate
from ._results import Evaluation, Replan, Retime, Run, Size, Stored, Verification

AnyStored = TypeVar("AnyStored", bound=Stored)
KINDS: dict[str, type[Run | Replan | Retime]] = {
    "solve": Run,
    "replan": Replan,
    "retime": Retime,
}


def solve(instance: Location | None = None, **options: Any) -> Run:
    """Finds the fewest drivers and the plans that trade walking against fairness.

    `instance` is a folder with an instance.yaml, or that file. An option is a key of
    that file, such as `tasks`, `distances`, `lounge` or `walking_speed`, which adds to
    the instance or stands in for it. Or it is a setting, such as `balance`, `time_limit`
    or `out`. A table is a DataFrame or a path.

    Raises `InputError` for faults in the input, and `NoPlanError` if there is no plan.
    """
    reply = ask("solve", instance, options)
    run = _stored(Run, reply)
    if reply.error:
        raise NoPlanError(f"{reply.error}\n\n{run!r}", run)
    return run


def size(instance: Location | None = None, **options: Any) -> Size:
    """Finds the fewest drivers alone. The arguments are as for `solve`."""
    reply = ask("size", instance, options)
    result = Size(reply.data, reply.notices)
    if reply.error:
        raise NoPlanError(f"{reply.error}\n\n{result.explanation}", result)
    return result


def evaluate(
    instance: Location | None = None,
    plan: Table | None = None,
    *,
    against: Location | None = None,
    **options: Any,
) -> Evaluation:
    """Scores a table of `driver` and `task`, and compares it with the run `against`.

    A violation is a part of the answer, and raises nothing. The night is given as
    for `solve`.
    """
    reply = ask("evaluate", instance, {**options, "against": against}, _needed(plan))
    return Evaluation(reply.data, reply.notices)


def replan(
    instance: Location | None = None,
    plan: Table | None = None,
    *,
    now: str | float | dt.datetime | dt.time | dt.timedelta | None = None,
    absent: str | int | Iterable[str | int] = (),
    **options: Any,
) -> Replan:
    """Mends `plan` with the least change. Tasks that start before `now` have begun.

    The night is given as for `solve`, with the tasks as they now stand. A task that
    nobody can take is listed in `uncovered`, and raises nothing.
    """
    options = {**options, "now": now, "absent": absent}
    return _stored(Replan, ask("replan", instance, options, _needed(plan)))


def retime(
    instance: Location | None = None, *, within: int | dt.timedelta, **options: Any
) -> Retime:
    """Finds the fewest drivers if each task may start `within` minutes of its time.

    The night is given as for `solve`.
    """
    limit = minutes(within) if is_length(within) else within
    reply = ask("retime", instance, {**options, "within": limit})
    result = _stored(Retime, reply)
    if reply.error:
        raise NoPlanError(reply.error, result)
    return result


def verify(run: Location) -> Verification:
    """Checks the files and claims of a result, a folder or a .tar.gz, without a solver."""
    reply = call("verify", locate("run", run), "--json")
    return Verification(reply.data, reply.notices)


def open_run(run: Location) -> Run | Replan | Retime:
    """Opens a folder or a .tar.gz that `solve`, `replan` or `retime` wrote.

    It does not verify it.
    """
    path = locate("run", run)
    reply = call("export", path)
    return KINDS[reply.data["command"]](Path(path), reply.data, reply.notices)


def _stored(kind: type[AnyStored], reply: Reply) -> AnyStored:
    path = locate("run", reply.data["run"])
    return kind(Path(path), call("export", path).data, reply.notices)


def _needed(plan: Table | None) -> Table:
    if plan is None:
        raise UsageError("give plan=, a table with the columns driver and task")
    return plan
