"""The dashboard's views (tabs), by name.

Each view turns the current settings into HTML, plots and controls. The statistics themselves are
computed elsewhere in the library.
"""

from hurstviz.app.views import calibration, how, rolling
from hurstviz.app.views.compare import page as compare_page
from hurstviz.app.views.explore import page as explore_page
from hurstviz.app.views.view import View

VIEWS: dict[str, View] = {
    "explore": explore_page.VIEW,
    "rolling": rolling.VIEW,
    "compare": compare_page.VIEW,
    "calibration": calibration.VIEW,
    "how": how.VIEW,
}
