import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

from hurstviz.app.server.application import Serving, _configuration

ROOT = Path(__file__).parents[1]
BINDER = ROOT / "binder"

pytestmark = pytest.mark.skipif(os.name != "posix", reason="Binder's scripts need bash")

SESSION = """
import hurstviz as hv

for name in ("djia", "nile", "treering"):
    hv.analyze(name, "absolute returns", paths=100, intervals=True)
    hv.analyze(name, preset="paper", methods=["dfa", "local_whittle"], paths=100)
hv.rolling(hv.simulate("garch", 700), step=50, method="rs", paths=100)
hv.compare({"a": hv.simulate("spiky", 500), "b": hv.simulate("ar1", 500)}, paths=100)
"""


def run(*command, **variables):
    path = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
    env = {**os.environ, "PATH": path, **variables}
    done = subprocess.run(command, cwd=ROOT, env=env, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return done.stdout


def test_repo2docker_installs_the_checkout_and_runs_both_scripts():
    user = ["--user-id", "1000", "--user-name", "jovyan"]
    dockerfile = run(sys.executable, "-m", "repo2docker", "--no-build", *user, ".")
    assert "py-2d3-2e11-2d" in dockerfile  # the lock file for Python 3.11, with its name escaped
    steps = ["COPY --chown=1000:1000 src/ ", '-r "binder/requirements.txt"', "./binder/postBuild"]
    places = [dockerfile.index(step) for step in steps]
    assert places == sorted(places)  # the package must be there before pip looks for it
    assert re.search(r"R2D_ENTRYPOINT.*binder/start", dockerfile)


def test_a_session_has_one_thread_and_finds_the_voila_settings():
    show = (
        "from voila.server_extension import load_config_file; import os\n"
        "settings = load_config_file().VoilaConfiguration\n"
        "print(os.environ['HURSTVIZ_THREADS'], settings.template, *settings.extension_allowlist)"
    )
    found = run(BINDER / "start", "python", "-c", show)
    served = _configuration(Serving(), 0).VoilaConfiguration.extension_allowlist
    assert found.split() == ["1", "hurstviz", *served]


@pytest.mark.slow
def test_after_the_build_a_session_compiles_nothing(tmp_path):
    # Lightly optimised code fills the same cache sooner.
    cache = {"NUMBA_CACHE_DIR": str(tmp_path / "numba"), "NUMBA_OPT": "1"}
    run(BINDER / "postBuild", **cache)
    sources = "".join(file.read_text(encoding="utf-8") for file in ROOT.glob("hurstviz/**/*.py"))
    kernels = set(re.findall(r"@kernel\ndef (\w+)", sources))
    # A cache file's name has the kernel's name, a digest of its source, and its line number.
    kernel_name = re.compile(r"\.(\w+)_[0-9a-f]{12}-\d+\.py")
    compiled = {kernel_name.search(file.name)[1] for file in tmp_path.rglob("*.nbi")}
    assert compiled == kernels

    log = run(BINDER / "start", "python", "-c", SESSION, NUMBA_DEBUG_CACHE="1", **cache)
    assert "data loaded" in log
    assert "data saved" not in log
