"""While a slider is dragged, the line, its H and the marker move before Python answers."""

import re

import pytest

import hurstviz as hv

pytestmark = pytest.mark.slow

DRAWING = """(method) => {
    const part = (name) => document.querySelector(`[data-part="${name}-${method}"]`);
    return [
        part("loglog").querySelector(".annotation-text").textContent,
        part("loglog").querySelector(".traceline .js-line").getAttribute("d"),
        part("cutoffs").querySelector(".tracemarker .point").getAttribute("transform"),
    ];
}"""
MOVE_AND_LOOK = f"""([method, stop]) => {{
    const slider = document.querySelector(`[name="cutoff.${{method}}"]`);
    slider.value = stop;
    slider.dispatchEvent(new Event("input"));
    return [Number(slider.ariaValueText), ({DRAWING})(method)];
}}"""


def ends(path):
    numbers = [float(number) for number in re.findall(r"-?[\d.]+", path)]
    return numbers[:2] + numbers[-2:]


@pytest.mark.parametrize("method", ["rs", "dfa", "gph"])
def test_what_follows_the_hand_at_once_is_what_python_then_draws(visit, method):
    visitor = visit(size=(1440, 1600))
    cutoff, at_once = visitor.page.evaluate(MOVE_AND_LOOK, [method, 11])
    expected = hv.analyze("djia", cutoffs={method: cutoff}).estimates[method]
    assert at_once[0].endswith(f"H = {expected.h:.3f}")
    in_full = visitor.settle().page.evaluate(DRAWING, method)
    assert in_full[0] == at_once[0]
    for quick, final in zip(at_once[1:], in_full[1:], strict=True):
        assert ends(quick) == pytest.approx(ends(final), abs=1)
    assert visitor.traces(f"cutoffs-{method}")["this cutoff"]["shapes"] == 1


def test_the_line_still_follows_after_its_band_has_arrived(visit):
    # A new series is drawn first without its band, which is simulated and then put under the rest.
    visitor = visit(size=(1440, 1600))
    for example in ("nile", "sunspots"):
        visitor.choose("example", example)
        before = visitor.page.evaluate(DRAWING, "dfa")
        _, at_once = visitor.page.evaluate(MOVE_AND_LOOK, ["dfa", 3])
        assert all(old != new for old, new in zip(before, at_once, strict=True))
        visitor.settle()
