"""Python's values as the text of a cell, a key or a flag."""

import datetime as dt
import os
from typing import Any

import numpy as np
import pandas as pd
from pandas.api.types import is_list_like


def is_missing(value: Any) -> bool:
    return not is_list_like(value) and bool(pd.isna(value))


def is_length(value: Any) -> bool:
    return isinstance(value, (dt.timedelta, np.timedelta64)) and not is_missing(value)


def minutes(length: Any) -> float:
    return float(pd.Timedelta(length).total_seconds() / 60)


def spell(value: Any, decimal_mark: str = ".") -> str:
    if isinstance(value, str):
        return value
    if is_missing(value):
        return ""
    if isinstance(value, (float, np.floating)):
        # One NaN turns a column of whole numbers into floats, so 7.0 must be 7.
        return np.format_float_positional(value, trim="-").replace(".", decimal_mark)
    if is_length(value):
        return _length(pd.Timedelta(value))
    if isinstance(value, np.datetime64):
        value = pd.Timestamp(value)
    if isinstance(value, (dt.datetime, dt.time)):
        has_seconds = value.second or value.microsecond
        text = value.isoformat(timespec="auto" if has_seconds else "minutes")
        return text.replace("T", " ")
    if isinstance(value, (bytes, os.PathLike)):
        return os.fsdecode(value)
    if is_list_like(value):
        return ";".join(spell_each(value))
    return str(value)


def spell_each(values: Any) -> list[str]:
    """A set is sorted, so that the same input gives the same run."""
    texts = [spell(value) for value in values]
    return sorted(texts) if isinstance(values, (set, frozenset)) else texts


def _length(length: pd.Timedelta) -> str:
    """A clock time whose hours may pass 24, which also serves as a duration."""
    hours, rest = divmod(abs(length.to_pytimedelta()), dt.timedelta(hours=1))
    below_the_hour = spell(dt.time(0, *divmod(rest.seconds, 60), rest.microseconds))
    sign = "-" if length < pd.Timedelta(0) else ""
    return f"{sign}{hours:02}{below_the_hour[2:]}"
