"""A bad disk may cost a compilation, and never a result."""

import os
import subprocess
import sys

import pytest

KERNEL = """
from hurstviz.core.estimators.kernels.compiled import kernel

@kernel
def double(x):
    return 2 * x
"""
READ_ONLY = """
import os, sys
def refuse(event, arguments):
    writes = event == "open" and arguments[2] & (os.O_WRONLY | os.O_RDWR)
    if writes and "/installed/" in str(arguments[0]):
        raise PermissionError(13, "Permission denied")
sys.addaudithook(refuse)
"""
FULL = "import resource; resource.setrlimit(resource.RLIMIT_FSIZE, (64, 64))"


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "installed").mkdir()
    (tmp_path / "installed/mine.py").write_text(KERNEL)
    return tmp_path / "installed"


def run(folder, prelude=""):
    """Call the kernel in a new process, and return Numba's log of its cache."""
    env = {name: value for name, value in os.environ.items() if name != "NUMBA_CACHE_DIR"}
    env |= {"XDG_CACHE_HOME": str(folder.parent / "home"), "NUMBA_DEBUG_CACHE": "1"}
    command = [sys.executable, "-B", "-c", f"{prelude}\nimport mine; assert mine.double(2) == 4"]
    return subprocess.check_output(command, cwd=folder, env=env, text=True)


def test_stale_kernels_are_deleted_and_a_read_only_install_compiles_nothing(folder):
    (folder / "__pycache__").mkdir()
    (stale := folder / "__pycache__/mine.double_0123456789ab-4.py311.nbi").touch()
    assert "data saved" in run(folder)
    assert not stale.exists()
    log = run(folder, READ_ONLY)
    assert "data loaded" in log
    assert "data saved" not in log


@pytest.mark.skipif(os.name == "nt", reason="limits the size of files, as only POSIX can")
def test_a_full_disk_still_gives_the_result(folder):
    assert "data saved" not in run(folder, FULL)
