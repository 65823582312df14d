"""Finding the program, running it, and stopping it."""

import json
import os
import subprocess
from dataclasses import dataclass
from functools import cache
from importlib import metadata
from pathlib import Path
from typing import Any

from ._errors import Error, UsageError

NAME = "shuntcrew"
# The seconds that an interrupted program gets to seal its run.
GRACE = 10
FAULT, USAGE = 1, 2


@dataclass(frozen=True)
class Reply:
    """What the program printed. With an `error` too, the answer is a bad one."""

    data: dict[str, Any]
    notices: list[str]
    error: str | None


def program() -> str:
    return os.environ.get("SHUNTCREW_PROGRAM") or _installed()


@cache
def _installed() -> str:
    """This package's own program. One on the PATH might be of another version."""
    site = Path(__file__).parent.parent
    # `pip install --target` puts it here, and records another place.
    places = [site / "bin" / NAME]
    for package in metadata.distributions(name=NAME, path=[str(site)]):
        files = package.files or []
        places += [Path(str(file.locate())) for file in files if file.name == NAME]
    for place in places:
        if place.is_file():
            return str(place.resolve())
    raise Error(
        "the shuntcrew program is not installed with this package; "
        "install the package with pip, or set SHUNTCREW_PROGRAM to the program's path"
    )


def call(*arguments: str) -> Reply:
    """Runs a command that prints JSON, and raises if it printed none."""
    code, output, remarks = _run([program(), *arguments])
    before, failed, after = f"\n{remarks}".partition("\nerror: ")
    error = after.strip() if failed else None
    if code == USAGE and error:
        # What follows the first paragraph is advice for a shell.
        raise UsageError(error.split("\n\n")[0])
    if code not in (0, FAULT) or not output.startswith("{"):
        raise Error(error or f"{NAME} ended with code {code}: {remarks or output}")
    labelled = (line.partition(": ") for line in before.split("\n"))
    notices = [text for label, _, text in labelled if label in ("note", "notice")]
    return Reply(json.loads(output), notices, error)


def _run(command: list[str]) -> tuple[int, str, str]:
    try:
        # It stays in our process group, so that it ends with a kernel that is killed.
        process = subprocess.Popen(
            command,
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            encoding="utf-8",
            errors="replace",
            env={**os.environ, "NO_COLOR": "1"},
        )
    except OSError as error:
        raise Error(f"cannot start {command[0]}: {error.strerror}") from error
    with process:
        try:
            output, remarks = process.communicate()
        except BaseException:
            _stop(process)
            raise
    return process.returncode, output, remarks


def _stop(process: "subprocess.Popen[str]") -> None:
    """A second interrupt ends the wait. The solvers die with the program either way."""
    try:
        process.terminate()
        process.communicate(timeout=GRACE)
    except subprocess.TimeoutExpired:
        pass
    finally:
        process.kill()
        process.wait()


def schema(name: str) -> dict[str, Any]:
    """The keys of `instance` or `config`, each with its JSON Schema."""
    return _schema(program(), name)


@cache
def _schema(_of_program: str, name: str) -> dict[str, Any]:
    return dict(call("schema", name).data["properties"])
