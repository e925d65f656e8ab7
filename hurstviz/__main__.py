"""Run the command-line interface as `python -m hurstviz`."""

import sys

from hurstviz.cli import main

sys.exit(main())
