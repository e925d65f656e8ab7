"""Make a Voilà page end its kernel when it is closed or reloaded."""

from typing import Any


def issue_xsrf_cookie(request: Any, **_: Any) -> None:
    # The page's goodbye must quote this cookie, which otherwise only JupyterLab's pages set.
    request.xsrf_token  # noqa: B018  (reading it sets the cookie)


c = get_config()  # noqa: F821  (Jupyter provides it)
c.VoilaConfiguration.prelaunch_hook = issue_xsrf_cookie
