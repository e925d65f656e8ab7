"""Write the README's picture: `python -m scripts.take_screenshot`, with the test dependencies."""

from playwright.sync_api import sync_playwright

from tests.harness import ROOT, Visitor, launch, served

if __name__ == "__main__":
    with served() as server, sync_playwright() as playwright:
        visitor = Visitor(launch(playwright), server.url).settle()
        visitor.page.screenshot(path=ROOT / "docs/screenshot.png")
