"""The views by name. Each turns a `ViewContext` into parts, and holds no statistics."""

from hurstviz.app.views import calibration, compare, explore, how, rolling
from hurstviz.app.views.view import View

VIEWS: dict[str, View] = {
    "explore": explore.VIEW,
    "rolling": rolling.VIEW,
    "compare": compare.VIEW,
    "calibration": calibration.VIEW,
    "how": how.VIEW,
}
