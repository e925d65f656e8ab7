"""A visitor gets a living kernel, or a notice with a way on."""

import contextlib
import os
import re

import pytest

from tests.harness import Visitor, eventually, served

pytestmark = pytest.mark.slow


def test_the_page_works_without_a_writable_home(browser, tmp_path):
    (tmp_path / "file").touch()
    unset = [name for name in os.environ if name.startswith(("JUPYTER", "XDG", "IPYTHON"))]
    home = str(tmp_path / "file" / "home")  # below a file, so not even root can make it
    with (
        served("--preheat=0", env=dict.fromkeys(unset, home) | {"HOME": home}) as server,
        contextlib.closing(Visitor(browser, server.url)) as visitor,
    ):
        assert "DJIA" in visitor.settle().headline


def test_a_preheated_kernel_that_has_died_is_given_to_nobody(browser):
    with served("--preheat=1") as server:
        eventually(server.kernels, "a preheated kernel")
        (spare,) = server.kernels()
        eventually(lambda: all(spare.cpu_percent(0.5) < 2 for _ in range(6)), "its first page")
        spare.kill()
        with contextlib.closing(Visitor(browser, server.url)) as visitor:
            assert "DJIA" in visitor.settle().headline


def test_a_kernel_that_ends_before_the_page_connects_leaves_a_reload_button(browser):
    with served("--preheat=0", "--cull-after=4") as server, browser.new_context() as context:
        page, held, script = context.new_page(), [], re.compile(r"/voila\.js")
        page.route(script, lambda route: held.append(route))  # a slow connection
        page.goto(server.url, wait_until="commit")
        reload = page.get_by_role("button", name="Reload")
        reload.wait_for(timeout=120_000)
        for route in held:
            route.continue_()
        page.unroute(script)
        page.wait_for_timeout(3000)
        assert "Dashboard" not in page.inner_text("body")
        assert reload.is_visible()
