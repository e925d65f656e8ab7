#!/usr/bin/env python3
"""Install hurstviz into .venv beside this file, then run it. Needs only Python 3.11+ and pip.

python3 run.py              open the app (options are those of `hurstviz serve`)
python3 run.py analyze ...  or any other hurstviz command
python3 run.py lab          open the notebooks in JupyterLab
python3 run.py test         run the quick tests (options are pytest's)
python3 run.py test --all   run the slow ones too
python3 run.py lint         run ruff, mypy and import-linter; with Node, Biome and tsc too
python3 run.py docs         build the manual as a site, in site/
python3 run.py bench        run the benchmarks
python3 run.py wheels       check that Linux, Windows and Macs can install without a compiler
"""

from __future__ import annotations

import hashlib
import os
import platform
import shutil
import signal
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent
VENV = ROOT / ".venv"
WINDOWS = os.name == "nt"
SCRIPTS = VENV / ("Scripts" if WINDOWS else "bin")
PYTHON = str(SCRIPTS / "python")
# Each task: what pip must add to the package, and the commands to run.
TASKS = {
    "lab": ([f"--editable={ROOT}[lab]"], [["-m", "jupyterlab", "notebooks"]]),
    "test": (
        ["--group=test"],
        [["-m", "pytest", "--numprocesses=2", "--dist=loadfile", "--no-loadscope-reorder"]],
    ),
    "docs": (["--group=docs"], [["-m", "sphinx", "--fail-on-warning", "-E", "docs", "site"]]),
    "bench": (["--group=bench"], [["-m", "benchmarks"]]),
    "wheels": (["--group=wheels"], [[".ci/wheels.py"]]),
    "lint": (
        ["--group=lint"],
        [
            ["-m", "ruff", "check"],
            ["-m", "ruff", "format", "--check"],
            ["-m", "mypy"],
            ["-c", "from importlinter.cli import lint_imports; exit(lint_imports())"],
        ],
    ),
}
# A task's group in pyproject.toml that clashes with the lock, and the folder that it gets.
APART = {"bench": ("bench-apart", "apart"), "test": ("oldest", "oldest")}


def fingerprint(*names: str) -> str:
    described = b"".join((ROOT / name).read_bytes() for name in names)
    return hashlib.sha256(described + bytes(ROOT)).hexdigest()


def install(task: str, requirements: list[str]) -> None:
    """Install what a task needs into .venv.

    This does nothing, and needs no network, unless the dependencies have changed since last time.
    """
    wanted = fingerprint("pyproject.toml", "requirements.lock")
    stamp = VENV / f"installed-{task}"
    if stamp.exists() and stamp.read_text() == wanted:
        return
    print(f"Installing into {VENV}. This takes a minute or two, once.", file=sys.stderr, flush=True)
    if not (VENV / "pyvenv.cfg").exists():
        venv.create(VENV, symlinks=not WINDOWS)
    pip = [PYTHON, "-m", "pip"]
    if subprocess.run([*pip, "--version"], capture_output=True).returncode:
        # Debian's Python has no ensurepip, so the user's own pip serves where that fails.
        ensured = subprocess.run([PYTHON, "-m", "ensurepip"], capture_output=True).returncode == 0
        first = pip if ensured else [sys.executable, "-m", "pip", "--python", PYTHON]
        subprocess.run([*first, "install", "--quiet", "pip>=25.1"], check=True)  # for --group
    locked = ["install", "--quiet", "--constraint=requirements.lock", f"--editable={ROOT}"]
    subprocess.run([*pip, *locked, *requirements], cwd=ROOT, check=True)
    if task in APART:
        group, folder = APART[task]
        apart = [f"--group={group}", "--no-deps", "--upgrade", f"--target={VENV / folder}"]
        if subprocess.call([*pip, "install", "--quiet", *apart], cwd=ROOT):
            print(f"{group} could not be installed, and will be skipped.", file=sys.stderr)
            return  # without a stamp, so that the next run tries again
    if task in ("app", "lab"):
        print("Compiling the numerical routines, so that no analysis has to.", file=sys.stderr)
        subprocess.call([PYTHON, ROOT / "binder/warm_up.py"], stderr=subprocess.DEVNULL)
    for name in (task, "app"):
        (VENV / f"installed-{name}").write_text(wanted)


def lint_javascript() -> int:
    npm = shutil.which("npm")
    if not (npm and shutil.which("node")):
        missing = "it needs Node 18 or later, with npm"
        if os.environ.get("CI"):
            sys.exit(f"CI must check the JavaScript, and cannot: {missing}.")
        print(f"Skipped the JavaScript check: {missing}.", file=sys.stderr)
        return 0
    wanted = fingerprint("package.json", "package-lock.json")
    stamp = ROOT / "node_modules/.installed"
    if not (stamp.exists() and stamp.read_text() == wanted):
        print(f"Installing the JavaScript checkers into {stamp.parent}.", file=sys.stderr)
        locked = ["ci", "--include=dev", "--ignore-scripts", "--no-audit", "--no-fund"]
        if subprocess.call([npm, *locked]):
            sys.exit("The installation failed; npm's message is above. Run this again to retry.")
        stamp.write_text(wanted)
    return subprocess.call([npm, "run", "lint"])


def hand_over(command: list[str]) -> int:
    """Run a command in place of this script, so that it receives Ctrl-C and can end its kernels."""
    if not WINDOWS:
        os.execv(command[0], command)  # so that kill reaches the program too
    # Windows has no exec, and sends Ctrl-C to both. Interrupted, subprocess would kill the child.
    signal.signal(signal.SIGINT, lambda *_: None)
    return subprocess.call(command)


def run(arguments: list[str]) -> int:
    if sys.version_info < (3, 11):  # noqa: UP036  (this file must start on any Python 3)
        sys.exit(f"hurstviz needs Python 3.11 or later; this is {sys.version.split()[0]}.")
    if (sys.platform, platform.machine()) == ("darwin", "x86_64") and sys.version_info >= (3, 14):
        sys.exit("On an Intel Mac hurstviz needs Python 3.11 to 3.13: Numba supports no later one.")
    task = arguments[0] if arguments and arguments[0] in TASKS else "app"
    requirements, commands = TASKS.get(task, ([], [["-m", "hurstviz"]]))
    try:
        install(task, requirements)
    except subprocess.CalledProcessError:
        sys.exit("The installation failed; pip's message is above. Run this again to retry.")
    os.environ["PATH"] = os.pathsep.join([str(SCRIPTS), os.environ.get("PATH", "")])
    if task == "lab":  # Binder's settings keep Voilà's pages from asking a CDN for anything
        os.environ.setdefault("JUPYTER_CONFIG_PATH", str(ROOT / "binder"))
    if task == "test":  # idle BLAS threads spin, and would take the other test process's core
        os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    if task != "app":
        os.chdir(ROOT)
        arguments = arguments[1:]
    for command in commands[:-1]:
        if status := subprocess.call([PYTHON, *command]):
            return status
    last = [PYTHON, *commands[-1], *arguments]
    if task == "lint":
        return subprocess.call(last) or lint_javascript()
    return hand_over(last)


def main(arguments: list[str]) -> int:
    try:
        return run(arguments)
    except KeyboardInterrupt:
        print("Interrupted.", file=sys.stderr)
        return 130


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
