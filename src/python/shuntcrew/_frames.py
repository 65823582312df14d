"""DataFrames to the program's tables, and back."""

import csv
from collections.abc import Callable, Hashable
from pathlib import Path
from typing import Any

import pandas as pd
from pandas.api.types import is_numeric_dtype

from ._cells import spell

DTYPES = {"count": "int64", "number": "float64", "flag": "bool"}


def write(
    frame: pd.DataFrame, path: Path, text: Callable[[Any], str]
) -> dict[int, Hashable]:
    """Writes a CSV file, and gives the label of the row that starts on each line."""
    header = [spell(name) for name in frame.columns]
    columns: list[Any] = [frame.iloc[:, at].array for at in range(len(header))]
    for level in reversed(_levels_with_data(frame, header)):
        header.insert(0, spell(frame.index.names[level]))
        columns.insert(0, frame.index.get_level_values(level).array)
    labels, line = {}, 2 + "".join(header).count("\n")
    # The mark and the quotes leave the reader nothing to guess.
    with path.open("w", encoding="utf-8-sig", newline="") as file:
        writer = csv.writer(file, quoting=csv.QUOTE_ALL, lineterminator="\n")
        writer.writerow(header)
        for label, *values in zip(frame.index, *columns):
            cells = [text(value) for value in values]
            writer.writerow(cells)
            labels[line] = label
            line += 1 + "".join(cells).count("\n")
    return labels


def _levels_with_data(frame: pd.DataFrame, header: list[str]) -> list[int]:
    """An index holds data if it has a name, or if it is the side of a square table."""
    names = [spell(name) for name in frame.index.names]
    if any(names) or len(names) > 1:
        return [at for at, name in enumerate(names) if name and name not in header]
    # Row numbers also match the points 0, 1, 2... of a table whose side is its first column.
    edge = header[:1] if is_numeric_dtype(frame.index) else header
    side = {_as_point(spell(label)) for label in frame.index}
    return [] if side.isdisjoint(map(_as_point, edge)) else [0]


def _as_point(name: str) -> str:
    """pandas reads 007 as 7 down the side of a table, but not along its top."""
    return name.strip().lstrip("0").casefold()


def read(columns: list[dict[str, Any]]) -> pd.DataFrame:
    """A table as `shuntcrew export` prints it."""
    return pd.DataFrame({column["name"]: _series(column) for column in columns})


def _series(column: dict[str, Any]) -> "pd.Series[Any]":
    cells: pd.Series[Any] = pd.Series(column["cells"], dtype=DTYPES.get(column["kind"]))
    if column["kind"] != "time" or cells.isna().all():
        return cells
    filled = cells.dropna()
    if filled.str.fullmatch(r"-?(0|[1-9]\d*)(\.\d+)?").all():
        return pd.to_numeric(cells)
    # One column cannot hold two UTC offsets, so the night of a clock change stays text.
    zones = filled.str.extract(r"^\d{4}-\d\d-\d\d[ T]\d\d:\d\d(?::[\d.]+)?(.*)$")[0]
    if zones.notna().all() and zones.nunique() == 1:
        moments = pd.to_datetime(cells, format="ISO8601", errors="coerce")
        if moments.count() == len(filled):
            return moments
    return cells


def records(rows: list[dict[str, Any]], *first: str) -> pd.DataFrame:
    """A list of JSON objects. The columns `first` are there even if it is empty."""
    names = dict.fromkeys([*first, *(name for row in rows for name in row)])
    return pd.DataFrame(rows, columns=list(names))
