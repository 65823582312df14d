"""What the functions return."""

import base64
import html
import operator
from pathlib import Path
from typing import Any

import pandas as pd

from . import _frames
from ._errors import Error
from ._program import call


class Result:
    """The program's answer. Each field of its JSON, `data`, is also an attribute."""

    def __init__(self, data: dict[str, Any], notices: list[str]) -> None:
        self.data = data
        self.notices = notices

    def __getattr__(self, name: str) -> Any:
        # An object that is being unpickled has no `data` yet.
        data = vars(self).get("data", {})
        if name not in data:
            raise AttributeError(f"{type(self).__name__} has no attribute {name!r}")
        return data[name]

    def __dir__(self) -> list[str]:
        return sorted({*super().__dir__(), *self.data})

    def _shown(self, *names: str) -> str:
        fields = (f"{name}={self.data[name]!r}" for name in names)
        return f"{type(self).__name__}({', '.join(fields)})"


class Stored(Result):
    """An answer that has a folder, or an archive of one."""

    def __init__(
        self, folder: Path, export: dict[str, Any], notices: list[str]
    ) -> None:
        super().__init__(export["result"], notices)
        self.folder = folder
        self._export = export

    def __fspath__(self) -> str:
        return str(self.folder)

    def _repr_html_(self) -> str:
        # As images, the charts of someone else's run cannot run a script.
        charts = filter(None, [self._export["front_svg"], self._export["gantt_svg"]])
        images = (base64.b64encode(chart.encode()).decode() for chart in charts)
        return f"<pre>{html.escape(repr(self))}</pre>" + "".join(
            f'<div><img alt="chart" src="data:image/svg+xml;base64,{image}"></div>'
            for image in images
        )


class Run(Stored):
    """The fewest drivers, and the plans that trade walking against fairness."""

    drivers: int
    proved: bool

    @property
    def front(self) -> pd.DataFrame:
        """A row per plan, indexed by the plan's number, from 1."""
        return _frames.read(self._export["front"]).set_index("plan")

    @property
    def suggested(self) -> int | None:
        """The suggested plan's number, if the run has a plan."""
        number: int | None = self._export["plan_number"]
        return number

    def plan(self, number: int | None = None) -> pd.DataFrame:
        """A row per task of the plan with this number, or else of the suggested plan."""
        export = self._export
        if number is not None and operator.index(number) != self.suggested:
            export = call("export", str(self.folder), f"--plan={number}").data
        if export["plan"] is None:
            raise Error(f"the run has no plan:\n{self!r}")
        return _frames.read(export["plan"])

    def __repr__(self) -> str:
        return f"{self._export['summary'].rstrip()}\n\nRun: {self.folder}"


class Replan(Stored):
    """The plan in force, mended with the least change."""

    uncovered: list[str]
    called_in: list[str]
    walking_m: float
    proved: bool

    @property
    def changes(self) -> pd.DataFrame:
        """A row per task that changes driver."""
        return _frames.records(self.data["changes"], "task", "from", "to")

    def plan(self) -> pd.DataFrame:
        """The new plan, which can be replanned in turn."""
        return _frames.read(self._export["plan"])

    def __repr__(self) -> str:
        return self._shown("uncovered", "called_in", "changes", "proved")


class Retime(Stored):
    """The fewest drivers if tasks may start a little earlier or later."""

    drivers_before: int | None
    drivers: int | None
    shift_min: int
    proved: bool

    @property
    def shifts(self) -> pd.DataFrame:
        """A row per task that is retimed. Negative minutes are earlier."""
        return _frames.records(self.data["shifts"], "task", "minutes")

    @property
    def retimed(self) -> Path:
        """The retimed night, as an instance for `solve`."""
        if not self.folder.is_dir():
            raise Error(f"{self.folder} is no folder; unpack it, and open that")
        return self.folder / "instance"

    def __repr__(self) -> str:
        return self._shown("drivers_before", "drivers", "shift_min", "proved")


class Size(Result):
    """The fewest drivers, and why fewer cannot do."""

    drivers: int | None
    drivers_bound: int | None
    explanation: str

    def __repr__(self) -> str:
        return self._shown("drivers", "explanation")


class Evaluation(Result):
    """A plan's figures and violations. It is true if the plan has no violation."""

    valid: bool
    drivers: int
    walking_m: float
    imbalance_min2: float

    @property
    def duties(self) -> pd.DataFrame:
        """A row per driver."""
        return _frames.records(self.data["duties"], "driver", "tasks")

    @property
    def violations(self) -> pd.DataFrame:
        """A row per violation."""
        return _frames.records(self.data["violations"], "kind", "message")

    @property
    def contradictions(self) -> pd.DataFrame:
        """A row per cell of the plan that says something else than the instance."""
        return _frames.records(self.data["contradictions"], "task", "column", "message")

    def __bool__(self) -> bool:
        return self.valid

    def __repr__(self) -> str:
        figures = self._shown("valid", "drivers", "walking_m", "imbalance_min2")
        return "\n  ".join([figures, *self.violations["message"]])


class Verification(Result):
    """What `verify` found. It is true if the run has no fault."""

    verified: bool
    faults: list[dict[str, Any]]

    def __bool__(self) -> bool:
        return self.verified

    def __repr__(self) -> str:
        return self._shown("verified", "faults")
