"""From a function's arguments to a command line and the files that it names."""

import difflib
import json
import os
import re
import warnings
from collections.abc import Hashable, Mapping
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import pandas as pd
from pandas.api.types import is_bool, is_list_like

from . import _frames
from ._cells import is_length, is_missing, minutes, spell, spell_each
from ._errors import Error, Fault, InputError, Notice, UsageError
from ._program import Reply, call, schema

Location = str | os.PathLike[str]
Table = pd.DataFrame | Location


def locate(what: str, path: object) -> str:
    """An absolute path, which cannot be taken for a flag."""
    if not isinstance(path, (str, os.PathLike)):
        raise UsageError(f"{what} takes a path, not a {type(path).__name__}")
    return str(Path(os.path.expanduser(path)).absolute())


def ask(
    command: str,
    instance: Location | None,
    options: Mapping[str, Any],
    plan: Table | None = None,
) -> Reply:
    """Runs a command on a night. An option is an instance's key, or else a setting."""
    keys = {key: options[key] for key in options if key in schema("instance")}
    settings = {key: options[key] for key in options if key not in keys}
    with TemporaryDirectory(prefix="shuntcrew-") as scratch:
        request = Request(Path(scratch))
        arguments = request.night(instance, keys)
        if plan is not None:
            arguments.append(request.table("plan", plan))
        arguments += request.flags(settings)
        try:
            return request.send(command, *arguments, "--json")
        except UsageError as error:
            raise UsageError(f"{command}: {error}{_hint(settings)}") from None
        except Error as error:
            if type(error) is Error:
                error.args = (request.in_our_words(str(error)),)
            raise


def _hint(settings: Mapping[str, Any]) -> str:
    """The program takes a misspelt key for a flag, so it cannot suggest the key."""
    known = [*schema("instance"), *schema("config")]
    for name in settings:
        near = difflib.get_close_matches(name, known, n=1, cutoff=0.8)
        if near and name not in known:
            return f"; did you mean {near[0]} for {name}?"
    return ""


class Request:
    """The scratch files of one command. Its messages name the arguments instead."""

    def __init__(self, scratch: Path) -> None:
        # An instance without a name takes its folder's.
        self._folder = scratch / "night"
        self._folder.mkdir()
        self._decimal_mark = "."
        self._names: dict[str, str] = {}
        self._labels: dict[str, dict[int, Hashable]] = {}

    def night(self, instance: Location | None, keys: dict[str, Any]) -> list[str]:
        if isinstance(instance, pd.DataFrame):
            raise UsageError("give a DataFrame by its name, as in tasks=frame")
        if instance is None:
            self._heed_decimal_mark(keys)
            return [self._instance(keys)]
        path = locate("instance", instance)
        if not keys:
            return [path]
        # As a flag, tonight's table replaces the instance's tasks or its schedule.
        tonight = keys.pop("tasks") if keys.get("tasks") is not None else None
        merged = self._keys_of(path) | keys
        self._heed_decimal_mark(merged)
        arguments = [self._instance(merged) if keys else path]
        if tonight is not None:
            arguments.append(f"--tasks={self.table('tasks', tonight)}")
        return arguments

    def _heed_decimal_mark(self, keys: Mapping[str, Any]) -> None:
        if spell(keys.get("decimal_mark")).strip().lower() == "comma":
            self._decimal_mark = ","

    def _keys_of(self, instance: str) -> dict[str, Any]:
        stated = self.send("check", instance, "--keys", "--json").data
        return {
            key: os.path.join(stated["folder"], value)
            if value and _is_table(key)
            else value
            for key, value in stated["keys"].items()
        }

    def _instance(self, keys: Mapping[str, Any]) -> str:
        values = {
            key: self.table(key, value) if _is_table(key) else _key(key, value)
            for key, value in keys.items()
            if not is_missing(value)
        }
        return self._yaml("instance.yaml", values)

    def _yaml(self, name: str, values: Mapping[str, Any]) -> str:
        path = self._folder / name
        lines = [f"{key}: {_quoted(value)}\n" for key, value in values.items()]
        path.write_text("".join(lines), encoding="utf-8")
        self._names[str(path)] = "arguments"
        return str(path)

    def table(self, name: str, table: object) -> str:
        if isinstance(table, (str, os.PathLike)):
            return locate(name, table)
        if not isinstance(table, pd.DataFrame):
            kind = type(table).__name__
            raise UsageError(f"{name} takes a DataFrame or a path, not a {kind}")
        if table.columns.nlevels > 1:
            raise UsageError(f"{name} has several rows of headers; keep one level")
        path = self._folder / f"{name}.csv"
        text = self._plan_cell if name in ("plan", "pins") else self._cell
        self._labels[name] = _frames.write(table, path, text)
        self._names[str(path)] = name
        return str(path)

    def _cell(self, value: Any) -> str:
        return spell(value, self._decimal_mark)

    def _plan_cell(self, value: Any) -> str:
        """In a plan, the program takes one apostrophe off what looks like a formula."""
        return re.sub("^(?='+[-=+@])", "'", self._cell(value))

    def flags(self, settings: Mapping[str, Any]) -> list[str]:
        """A mapping, such as `solvers`, has no flag and goes into a configuration."""
        nested = {k: v for k, v in settings.items() if isinstance(v, Mapping)}
        flat = {k: v for k, v in settings.items() if k not in nested}
        if nested:
            if flat.get("config") is not None:
                raise UsageError(f"give config or {', '.join(nested)}, not both")
            flat["config"] = self._yaml("shuntcrew.yaml", nested)
        flags = []
        for name, value in flat.items():
            flag = f"--{name.replace('_', '-')}"
            if isinstance(value, (str, Path)) and str(value).startswith("~/"):
                value = locate(name, value)
            if is_bool(value):
                flags += [flag] if value else []
            elif value is not None:
                texts = spell_each(value) if is_list_like(value) else [spell(value)]
                flags += [f"{flag}={text}" for text in texts]
        return flags

    def send(self, *arguments: str) -> Reply:
        reply = call(*arguments)
        is_faulty = reply.data.get("ok") is False
        notices = reply.notices + (reply.data["notices"] if is_faulty else [])
        notices = [self.in_our_words(notice) for notice in dict.fromkeys(notices)]
        for notice in notices:
            warnings.warn(notice, Notice, stacklevel=4)
        if is_faulty:
            faults = [self._fault(fault) for fault in reply.data["faults"]]
            raise InputError(faults, reply.data["fault_count"])
        return Reply(reply.data, notices, reply.error)

    def in_our_words(self, text: str) -> str:
        for path, name in self._names.items():
            text = text.replace(path, name)
        return text

    def _fault(self, fault: dict[str, Any]) -> Fault:
        table = self.in_our_words(fault["file"])
        return Fault(
            table=table,
            row=None if table == "arguments" else fault["row"],
            index=self._labels.get(table, {}).get(fault["row"]),
            column=fault["column"],
            value=fault["value"],
            message=self.in_our_words(fault["message"]),
        )


def _is_table(key: str) -> bool:
    return bool(schema("instance")[key].get("x-table"))


def _key(key: str, value: Any) -> Any:
    """A key's value as text, which the program reads as if it had been typed."""
    if isinstance(value, Mapping):
        return {spell(ours): spell(theirs) for ours, theirs in value.items()}
    if is_list_like(value):
        return spell_each(value)
    if is_length(value) and "number" in schema("instance")[key]["type"]:
        return spell(minutes(value))
    return spell(value)


def _quoted(value: Any) -> str:
    """JSON is YAML, but for the characters that YAML takes as line breaks or refuses."""
    text = json.dumps(value, ensure_ascii=False, default=spell)
    return "".join(c if c.isprintable() else f"\\U{ord(c):08x}" for c in text)
