"""The example notebook and the manual run, and a cell can be interrupted."""

import os
import re
import signal
import sys
from pathlib import Path

import nbformat
import psutil
import pytest
from jupyter_client.manager import start_new_kernel
from nbclient import NotebookClient

import shuntcrew

# It states its version as a solver does. Given a model, it writes a line to a pipe,
# which then stays open for as long as it lives.
ENDLESS_SOLVER = """
import signal, sys
if not any(word.endswith(".lp") for word in sys.argv):
    sys.exit(print("Version: 2.10.8"))
signal.signal(signal.SIGINT, signal.SIG_IGN)
pipe = open(sys.argv[1], "w")
print("solving", file=pipe, flush=True)
signal.pause()
"""


def test_the_example_notebook_runs_and_shows_a_chart(project):
    Path("instances").symlink_to(project / "instances")
    Path("docs/examples").mkdir(parents=True)
    notebook = nbformat.read(project / "docs/examples/night.ipynb", as_version=4)
    NotebookClient(
        notebook, resources={"metadata": {"path": "docs/examples"}}
    ).execute()
    outputs = [out for cell in notebook.cells for out in cell.get("outputs", [])]
    pages = [output.get("data", {}).get("text/html", "") for output in outputs]
    assert any("3 drivers" in page and "image/svg+xml" in page for page in pages)


@pytest.mark.filterwarnings("ignore::shuntcrew.Notice")
def test_the_manuals_code_runs(project):
    Path("instances").symlink_to(project / "instances")
    page, names = (project / "docs/python.md").read_text(), {}
    exec("\n".join(re.findall("```python\n(.*?)```", page, re.DOTALL)), names)  # noqa: S102
    assert names["run"].drivers == 3


@pytest.mark.parametrize("whole_group", [True, False])
def test_interrupting_a_cell_seals_the_run_and_leaves_no_process(wang, whole_group):
    """Jupyter signals the kernel's process group, and other editors the kernel alone."""
    os.mkfifo("pipe")
    command = [sys.executable, "-c", ENDLESS_SOLVER, str(Path.cwd() / "pipe")]
    solvers = {"endless": {"kind": "cbc", "command": command}}
    kernel, client = start_new_kernel()
    try:
        client.execute(
            f"import shuntcrew; shuntcrew.solve({str(wang)!r}, out='run', "
            f"solver='endless', solvers={solvers!r})"
        )
        with open("pipe") as pipe:
            pipe.readline()
            started = children(kernel.provisioner.pid)
            if whole_group:
                kernel.interrupt_kernel()
            else:
                os.kill(kernel.provisioner.pid, signal.SIGINT)
            # A kernel that starts slowly is greeted more than once, and answers each time.
            while (reply := client.get_shell_msg())["msg_type"] != "execute_reply":
                pass
            assert reply["content"]["ename"] == "KeyboardInterrupt"
            assert pipe.read() == ""
        assert len(started) == 1 and children(kernel.provisioner.pid) == []
    finally:
        client.stop_channels()
        kernel.shutdown_kernel(now=True)
    assert shuntcrew.open_run("run").ending == "interrupted" and shuntcrew.verify("run")


def children(process):
    return psutil.Process(process).children()
