"""Sphinx's settings for the manual. `python3 run.py docs` builds it."""

import sys
from pathlib import Path

import hurstviz

sys.path.insert(0, str(Path(__file__).parent))  # for the extension in mathml.py

project = "hurstviz"
release = hurstviz.__version__
author = "The hurstviz contributors"
extensions = ["myst_parser", "sphinx.ext.autodoc", "sphinx.ext.napoleon", "mathml"]

myst_enable_extensions = ["dollarmath"]
myst_dmath_allow_digits = False  # so that two prices in dollars are not taken for a formula
myst_heading_anchors = 3
default_role = "literal"  # the docstrings put code between single backticks
autodoc_class_signature = "separated"
autodoc_default_options = {"exclude-members": "__init__, __new__", "undoc-members": True}
autodoc_member_order = "bysource"
autodoc_typehints = "none"  # the docstrings give the types in words
napoleon_use_ivar = True
napoleon_use_rtype = False

html_math_renderer = "mathml"
html_static_path = ["mathml.css"]
html_theme = "furo"
html_title = f"hurstviz {release}"
html_show_copyright = False
