"""A session as Binder starts it: behind a token, and beside Binder's own extensions."""

from contextlib import closing

import pytest

from tests.harness import ROOT, Visitor, binder_settings, eventually, jupyter

pytestmark = pytest.mark.slow

TOKEN = "for-the-test"
DASHBOARD = f"voila/render/notebooks/dashboard.ipynb?example=nile&token={TOKEN}"
POST = """async ([path, token]) => {
    const headers = token ? { "X-XSRFToken": token } : {};
    return (await fetch(path, { method: "POST", headers })).status;
}"""


@pytest.fixture(scope="module")
def session():
    with jupyter(ROOT, token=TOKEN, env=binder_settings()) as server:
        yield server


def test_reloading_or_leaving_ends_the_pages_kernel(browser, session):
    with closing(Visitor(browser, session.url + DASHBOARD).settle()) as visitor:
        for _ in range(2):
            visitor.page.reload()
            visitor.settle()
            eventually(lambda: len(session.kernels()) == 1, "the last page's kernel to end")
        visitor.page.goto("about:blank")
        eventually(lambda: not session.kernels(), "the closed page's kernel to end")


def test_the_login_cookie_alone_still_changes_nothing(browser, session):
    with closing(Visitor(browser, session.url + DASHBOARD).settle()) as visitor:
        own = visitor.page.evaluate("jupyterapp.widgetManager.kernel.id")
        for path in ["/api/kernels", f"/voila/api/shutdown/{own}"]:
            assert visitor.page.evaluate(POST, [path, None]) == 403
            assert visitor.page.evaluate(POST, [path, "0123abcd"]) == 403
        assert "sunspot" in visitor.choose("example", "sunspots").headline


def test_binders_memory_gauge_stays_off_the_page(browser, session):
    with closing(Visitor(browser, session.url + DASHBOARD).settle()) as visitor:
        assert visitor.complaints == []
        assert "resource-usage" in visitor.context.request.get(f"{session.url}lab").text()
        assert "resource-usage" not in visitor.page.content()
