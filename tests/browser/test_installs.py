"""Installs outside the checkout. Their dependencies are borrowed, so that no index is needed."""

import os
import shutil
import subprocess
import sys
import sysconfig
import venv

import pytest

from hurstviz.sources.examples import EXAMPLES
from tests.harness import ROOT, Visitor, served

pytestmark = pytest.mark.slow


def run(*command, **options):
    return subprocess.run(command, check=True, capture_output=True, text=True, **options).stdout


@pytest.fixture
def python(tmp_path, monkeypatch):
    """A fresh environment that sees this one's packages but not its hurstviz."""
    monkeypatch.delenv("PYTHONPATH", raising=False)
    venv.create(tmp_path / "env", symlinks=True)
    (packages,) = (tmp_path / "env").glob("lib/*/site-packages")
    for entry in os.scandir(sysconfig.get_path("purelib")):
        if "hurstviz" not in entry.name and entry.name != "__pycache__":
            (packages / entry.name).symlink_to(entry.path)
    shutil.copytree(
        f"{sys.prefix}/share/jupyter",
        tmp_path / "env/share/jupyter",
        ignore=shutil.ignore_patterns("hurstviz", "lab[!e]*"),
    )
    return tmp_path / "env/bin/python"


def install(python, requirement):
    run(
        python,
        "-m",
        "pip",
        "install",
        "--no-index",
        "--no-deps",
        "--no-build-isolation",
        requirement,
        cwd=python.parent,
    )
    return run(
        python, "-c", "import hurstviz; print(hurstviz.__path__[0], end='')", cwd=python.parent
    )


def assert_serves_the_page(browser, python, **options):
    with served("--preheat=0", python=python, **options) as server:
        visitor = Visitor(browser, server.url).settle()
        assert visitor.headline.startswith("DJIA moves like a random walk")
        assert "Nile" in visitor.choose("example", "nile").headline
        assert visitor.tab("view", "calibration").traces("band-dfa")["mean"]["shapes"] == 1
        assert visitor.complaints == []
        visitor.close()


def test_a_wheel_serves_the_page_where_nothing_can_be_written(browser, python, tmp_path):
    run(sys.executable, "-m", "build", "--no-isolation", f"--outdir={tmp_path}", ROOT)
    package = install(python, next(tmp_path.glob("*.whl")))
    assert package.startswith(str(tmp_path))
    assert {f"{name}.csv" for name in EXAMPLES} <= set(os.listdir(f"{package}/data"))
    # Permissions do not bind root, but nobody can make a folder where a file is in the way.
    for folder, _, _ in list(os.walk(package)):
        if not folder.endswith("__pycache__") and os.path.exists(f"{folder}/__pycache__"):
            shutil.rmtree(f"{folder}/__pycache__")
            open(f"{folder}/__pycache__", "w").close()
    blocked = dict.fromkeys(
        ["XDG_CACHE_HOME", "HURSTVIZ_CACHE", "NUMBA_CACHE_DIR"], f"{package}/py.typed/no"
    )
    assert_serves_the_page(browser, python, env=blocked)


def test_an_install_from_git_serves_the_page_even_with_a_corrupt_kernel_cache(
    browser, python, tmp_path
):
    repository = tmp_path / "repository"
    untracked = shutil.ignore_patterns(".*", "__pycache__", "node_modules")
    shutil.copytree(ROOT, repository, ignore=untracked)
    author = [
        "-c",
        "user.name=test",
        "-c",
        "user.email=test@example.invalid",
        "-c",
        "commit.gpgsign=false",
    ]
    for step in (["init"], ["add", "."], [*author, "commit", "--message=Snapshot"]):
        run("git", *step, cwd=repository)
    package = install(python, f"git+{repository.as_uri()}")
    assert package.startswith(str(tmp_path / "env"))

    run(python.with_name("hurstviz"), "analyze", "nile", cwd=tmp_path)
    cached = [*(tmp_path / "env").glob("lib/*/site-packages/hurstviz/**/*.nb[ic]")]
    assert cached
    for file in cached:
        file.write_bytes(file.read_bytes()[:20] + b"damaged")
    assert_serves_the_page(browser, python)
