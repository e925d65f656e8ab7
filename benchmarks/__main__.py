"""`python -m benchmarks [NAME ...]` prints docs/performance.md's figures, with targets."""

import sys
from importlib import import_module

from benchmarks.report import markdown

NAMES = ("estimators", "multifractal", "simulations", "scale", "reading", "page")

if unknown := set(sys.argv[1:]) - set(NAMES):
    sys.exit(f"There is no benchmark {', '.join(unknown)}; choose from {', '.join(NAMES)}.")
rows = []
for name in sys.argv[1:] or NAMES:
    print(f"Running {name}…", file=sys.stderr)
    rows += import_module(f"benchmarks.{name}").run()
print(markdown(["Work", "Target", "Measured"], rows))
