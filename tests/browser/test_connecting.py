"""A page that connects while its kernel is at work, as it does to one that was started early."""

import pytest

import hurstviz as hv

pytestmark = pytest.mark.slow

# Shows the widget on a model that keeps what the page sends, and lets the test deliver messages.
CONNECT = """async (source) => {
    const address = URL.createObjectURL(new Blob([source], { type: "text/javascript" }));
    const model = {
        get: () => false,
        on: (_, listener) => (window.listener = listener),
        send: (message) => (window.hello ??= message),
    };
    (await import(address)).default.render({ model, el: document.body });
    return window.hello;
}"""
DELIVER = "([message, parts]) => window.listener(message, [new TextEncoder().encode(parts)])"


def test_updates_from_before_a_link_was_read_are_not_shown(browser):
    dashboard, messages = hv.Dashboard("djia"), []
    dashboard.wait()
    dashboard.send = lambda message, buffers: messages.append([message, buffers[0].decode()])
    page = browser.new_page()
    hello = page.evaluate(CONNECT, dashboard._esm)

    def deliver():
        dashboard.wait()
        while messages:
            page.evaluate(DELIVER, messages.pop(0))

    dashboard.set(cutoff_dfa=20)
    deliver()
    assert page.locator(".hv").get_attribute("data-state") is None
    assert page.locator(".hv").inner_text() == "Loading…"

    dashboard.receive(hello | {"plotly": False, "query": "?v=1&example=nile"})
    deliver()
    assert page.locator(".hv").get_attribute("data-state") == "done"
    assert "Nile" in page.locator('[data-part="answer"] h2').inner_text()
    assert page.locator(".hv-canvas").count() == 12
    page.close()
