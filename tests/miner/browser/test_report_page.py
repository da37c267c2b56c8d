import re

import attrs
import pytest

import miner
from rulekit.nets.steps import steps
from tests.miner.browser.looking import texts

NAMES = [
    "</script><script>alert(1)</script>",
    "<img/src=x/onerror=alert(1)>",
    "<!--",
    "$data &amp;",
]
A, B, C, D = NAMES


@pytest.fixture(scope="module")
def result():
    middle = tuple("efghijkl")
    log = {(A, B, C, *middle, D): 60, (A, C, B, *middle, D): 39, (D, A, B, C, *middle, D): 1}
    return miner.discover(log, spec="paper")


def test_the_keyboard_steps_through_the_derivation(open_report, result):
    page, steps = open_report(result), result.iterations
    assert page.text_content("#step-title") == "The start" and not page.is_visible("#before")
    assert page.locator("#after .node").count() == len(result.derivation.start.nodes)
    for number, step in enumerate(steps, 1):
        page.keyboard.press("ArrowRight")
        assert page.text_content("#step-title") == f"Step {number} of {len(steps)}"
        assert step.activity in page.text_content("#step-text")
        assert step.activity in map(str.strip, texts(page, "#after .node.new"))
        assert page.locator("#before .node.shaded").count() == len(step.region or ())
        assert page.locator("#after .node").count() == len(step.net.nodes)
        ranking = [step.winner, *step.runners_up]
        named = zip(texts(page, "#ranking td:first-child"), ranking, strict=True)
        assert all(text.startswith(", ".join(own.rules)) for text, own in named)
        best, *gaps = texts(page, "#ranking td:nth-child(4)")
        shown = [0, *(float(gap.replace("same", "0").replace("−", "-")) for gap in gaps)]
        expected = [own.score.precision - float(best) for own in ranking]
        assert shown == pytest.approx(expected, abs=2e-4)
    effect = page.text_content("#step-effect")
    assert re.match(r"It makes \d+ cases fit and saves [\d.]+ bits per case\.", effect)
    assert effect.endswith(f"at {result.bits:.2f} bits per case.")
    page.click("#previous")
    page.keyboard.press("ArrowLeft")
    assert page.input_value("#slider") == str(len(steps) - 2)
    page.keyboard.press("Home")
    assert page.input_value("#slider") == "0"
    page.locator("#plot .bits circle").nth(5).click(force=True)
    assert page.input_value("#slider") == "5"


def test_only_the_change_moves_between_before_and_after(open_report, result):
    page = open_report(result)
    where = """(view) => [...view.querySelectorAll(".scene .node:not(.new, .gone) rect")].map(
        (rect) => ["x", "y"].map((side) => Math.round(
            rect.getBoundingClientRect()[side] - view.getBoundingClientRect()[side])))"""
    page.fill("#slider", "6")
    for _ in range(2):
        before, after = (page.locator(view).evaluate(where) for view in ("#before", "#after"))
        assert before == after and len(before) > 5
        page.press("#before .canvas", "+")


def test_names_stay_text_everywhere(open_report, result):
    page = open_report(attrs.evolve(result, notes=(A,), left_out=(B,)))
    assert (page.locator("script").count(), page.locator("img").count()) == (2, 0)
    page.click("#find")
    for selector in "#found .name", "#support td", "#variants .name":
        assert set(texts(page, selector)) >= set(NAMES)
    assert set(texts(page, "#net text")) >= set(NAMES)
    page.keyboard.press("Escape")
    page.click("#support button")
    assert D in page.text_content("#choice") and page.input_value("#find") == D
    assert A in page.text_content("#notes") and B in page.text_content("#notes")


def test_the_net_pans_and_zooms(open_report, result):
    page = open_report(result)
    box = page.locator("#net .node.source rect").bounding_box
    page.click("header button:text-is('Fit')")
    fitted = box()
    frame = page.locator("#net").bounding_box()
    page.mouse.move(frame["x"] + 400, frame["y"] + 300)
    page.mouse.down()
    page.mouse.move(frame["x"] + 50, frame["y"] + 60)
    page.mouse.up()
    assert box()["x"] == pytest.approx(fitted["x"] - 350, abs=10)
    page.keyboard.press("+")
    assert box()["width"] == pytest.approx(fitted["width"] * 1.4, rel=0.02)
    assert page.is_visible("#net .overview")
    page.keyboard.press("0")
    assert box() == fitted and not page.is_visible("#net .overview")


def test_a_result_without_steps_says_so(open_report):
    page = open_report(attrs.evolve(miner.discover([["a"]], spec="paper"), iterations=()))
    assert page.text_content("#origin").startswith("0 steps")
    assert page.get_attribute("#next", "aria-disabled") == "true"
    assert page.text_content("h1") == "The one case fits this net."


def test_the_rules_that_were_never_kept_are_folded_away(open_report, result):
    rules = {**result.rules, B: {"matched": 1234, "scored": 56, "kept": 7, "gain": 99.5}}
    kept = {name for name, account in rules.items() if account["kept"]}
    page = open_report(attrs.evolve(result, rules=rules))
    page.click("#to-rules")
    assert texts(page, "#kept tbody tr:first-child td") == [B, "1,234", "56", "7", "+99.5000"]
    assert set(texts(page, "#rules td:first-child:visible")) == kept
    assert page.text_content("#others summary") == f"Never kept: {len(rules) - len(kept)} rules"
    page.press("#others summary", "Enter")
    assert sorted(texts(page, "#rules td:first-child:visible")) == sorted(rules)
    page.set_viewport_size({"width": 390, "height": 800})
    assert page.evaluate("document.getElementById('rules').scrollWidth") <= 390


def test_without_accounts_there_is_no_section_on_rules(open_report, result):
    page = open_report(attrs.evolve(result, rules={}))
    assert not page.is_visible("#rules") and not page.is_visible("#to-rules")


def test_a_runner_up_says_how_it_differs_from_the_winner(open_report, result):
    page, step = open_report(result), result.iterations[2]
    page.fill("#slider", "3")
    said = texts(page, "#ranking .hint")
    assert len(said) == len(step.runners_up) > 0
    for text, other in zip(map(str.lower, said), step.runners_up, strict=True):
        assert ("allows" in text) == bool(steps(other.net) - steps(step.net))
        assert ("forbids" in text) == bool(steps(step.net) - steps(other.net))
