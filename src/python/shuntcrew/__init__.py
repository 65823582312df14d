"""Assigns a rail depot's shunting moves to drivers.

Each function runs the `shuntcrew` program that comes with this package, and turns its
answer into DataFrames.
"""

from ._commands import evaluate, open_run, replan, retime, size, solve, verify
from ._errors import Error, Fault, InputError, NoPlanError, Notice, UsageError
from ._results import Evaluation, Replan, Retime, Run, Size, Verification

__all__ = [
    "Error",
    "Evaluation",
    "Fault",
    "InputError",
    "NoPlanError",
    "Notice",
    "Replan",
    "Retime",
    "Run",
    "Size",
    "UsageError",
    "Verification",
    "evaluate",
    "open_run",
    "replan",
    "retime",
    "size",
    "solve",
    "verify",
]
