import os

import pytest
from playwright.sync_api import sync_playwright

from tests.harness import Visitor, find_chromium, launch, served, with_fake_yahoo


@pytest.fixture(scope="package")
def browser():
    if not find_chromium():
        reason = "Chromium was not found: install it, or name it in HURSTVIZ_CHROMIUM"
        (pytest.fail if os.environ.get("CI") else pytest.skip)(reason)
    with sync_playwright() as playwright:
        yield launch(playwright)


@pytest.fixture(scope="module")
def server(browser, tmp_path_factory):
    folder = tmp_path_factory.mktemp("yahoo")
    with served("--preheat=0", env=with_fake_yahoo(folder)) as running:
        yield running


@pytest.fixture
def visit(browser, server):
    """Opens the page. Afterwards, a console error or a request off the machine fails the test."""
    visitors = []

    def open_page(query="", **options):
        visitors.append(Visitor(browser, server.url + query, **options))
        return visitors[-1].settle()

    yield open_page
    complaints = [complaint for visitor in visitors for complaint in visitor.complaints]
    for visitor in visitors:
        visitor.close()
    assert complaints == []
