"""Check that what run.py installs is pinned, and needs no compiler, on every platform."""

import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
PYTHONS = ["3.11", "3.12", "3.13", "3.14"]
EVERYWHERE = ["--all-extras", "--group=test", "--group=lint", "--group=wheels", "--group=docs"]
# Each platform: its Pythons, and what to install. fathon, which only the benchmarks use, has no
# wheels for most Macs, and Numba has none for Python 3.14 on an Intel one.
PLATFORMS = {
    "x86_64-manylinux_2_28": (PYTHONS, [*EVERYWHERE, "--group=bench"]),
    "aarch64-manylinux_2_28": (PYTHONS, [*EVERYWHERE, "--group=bench"]),
    "x86_64-pc-windows-msvc": (PYTHONS, [*EVERYWHERE, "--group=bench"]),
    "aarch64-apple-darwin": (PYTHONS, EVERYWHERE),
    "x86_64-apple-darwin": (PYTHONS[:3], EVERYWHERE),
}


def pins(text: str) -> set[str]:
    return {line.split()[0] for line in text.splitlines() if line[:1].isalnum()}


def fault(platform: str, python: str, wanted: list[str]) -> str:
    command = [sys.executable, "-m", "uv", "pip", "compile", "pyproject.toml", *wanted]
    command += ["--constraint=requirements.lock", "--only-binary=:all:", "--no-python-downloads"]
    command += [f"--python-platform={platform}", f"--python-version={python}", "--quiet"]
    done = subprocess.run(command, cwd=ROOT, capture_output=True, encoding="utf-8")
    if done.returncode:
        return done.stderr
    loose = pins(done.stdout) - pins((ROOT / "requirements.lock").read_text(encoding="utf-8"))
    return f"requirements.lock does not pin {', '.join(sorted(loose))}" if loose else ""


def main() -> int:
    failed = False
    for platform, (pythons, wanted) in PLATFORMS.items():
        for python in pythons:
            problem = fault(platform, python, wanted)
            print(f"{platform}, Python {python}: {problem or 'wheels for everything'}", flush=True)
            failed |= bool(problem)
    return int(failed)


if __name__ == "__main__":
    sys.exit(main())
