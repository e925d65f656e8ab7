import sys

from hurstviz.cli import main

sys.exit(main())
