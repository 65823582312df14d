"""The exceptions, and the warning."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from typing import Any


class Notice(UserWarning):
    """Something that was guessed, rounded or skipped, or that is legal but suspect."""


class Error(Exception):
    """The program failed. The message is its own."""


class UsageError(Error, TypeError):
    """An argument is unknown, or has a value that its setting does not take."""


@dataclass(frozen=True)
class Fault:
    """Something that stops an input from being used."""

    table: str
    """The argument that held the DataFrame, `arguments` for a key, or a file's path."""
    row: int | None
    """As a spreadsheet counts it: the header is row 1."""
    index: Hashable | None
    """That row's label, if the table is a DataFrame."""
    column: str | None
    value: str | None
    message: str
    """What is wrong, and the remedy. It reads on from `value`."""

    def __str__(self) -> str:
        place = [self.table]
        if self.index is not None:
            place.append(f"index {self.index!r}")
        elif self.row is not None:
            place.append(f"row {self.row}")
        if self.column is not None:
            place.append(f"column {self.column}")
        value = "" if self.value is None else f"{self.value!r} "
        return f"{', '.join(place)}: {value}{self.message}"


class InputError(Error, ValueError):
    """The input has faults. `count` also has those that are too many to list."""

    def __init__(self, faults: Sequence[Fault], count: int) -> None:
        # Both go to the base class, so that the error can cross between processes.
        super().__init__(faults, count)
        self.faults = list(faults)
        self.count = count

    def __str__(self) -> str:
        if self.count == 1:
            return str(self.faults[0])
        lines = [f"the input has {self.count} faults", *map(str, self.faults)]
        if self.count > len(self.faults):
            lines.append(f"and {self.count - len(self.faults)} more")
        return "\n  ".join(lines)


class NoPlanError(Error):
    """No plan exists, or none was found in time. `result` is the answer that says why."""

    def __init__(self, message: str, result: Any) -> None:
        super().__init__(message, result)
        self.result = result

    def __str__(self) -> str:
        return str(self.args[0])
