"""An experiment's index.html in a browser."""

from miner.bench.accounts import Totals
from miner.bench.comparisons import Comparisons
from miner.bench.page import render_page
from miner.bench.plots import plots
from miner.bench.standings import Standings
from tests.miner.bench.tables import compared
from tests.miner.browser.looking import texts

MARKUP = "<img src=x onerror=alert(1)> $x^$\x01"


def test_the_tables_sort_and_the_plots_load(page, tmp_path):
    run = {"parameters": "", "seed": 0, "status": "ok", "fitness": 1.0}
    rows = [
        run | {"log": f"{MARKUP}{log}", "miner": name, "f1": f1 + log / 100, "seconds": seconds}
        for name, f1, seconds in [("slow", 0.7, 10.0), (MARKUP, 0.9, 2.0), ("quick", 0.5, 0.5)]
        for log in range(8)
    ]
    rows[0]["status"] = "time-cap"
    steps = [rows[0] | {"iteration": i, "precision": 1 / i} for i in (1, 2)]
    manifest = {"experiment": MARKUP, "description": MARKUP, "test_share": 0, "versions": {}}
    found, path = Comparisons(Standings(rows, 0)), tmp_path / "index.html"
    path.write_bytes(render_page(manifest | {"logs": rows[:1]}, found, plots(found, steps, {})))
    page.goto(path.as_uri())
    assert f"{MARKUP} beats 2 and loses to 0" in page.locator(".verdict").inner_text()
    assert "met a cap: 1 of slow." in page.locator(".caveat").inner_text()
    table, orders = page.locator("table").first, []
    for _ in range(2):
        table.get_by_role("button", name="seconds").click()
        orders.append(table.locator("tbody td:first-child").all_inner_texts())
    assert sorted(orders) == [["quick", MARKUP, "slow"], ["slow", MARKUP, "quick"]]
    assert page.evaluate("[...document.images].map(i => i.naturalWidth > 0)") == [True] * 6
    pairs = page.locator("details").last
    assert pairs.locator("table").is_hidden()
    pairs.locator("summary").press("Enter")
    assert pairs.locator("tbody tr").count() == 3
    assert pairs.locator("table").is_visible()
    page.set_viewport_size({"width": 390, "height": 800})
    assert page.evaluate("document.documentElement.scrollWidth") == 390


def test_each_miner_has_its_rules_and_its_notes(open_report):
    rules = {
        name: {"matched": matched, "scored": 5, "kept": kept, "gain": kept / 8}
        for name, matched, kept in [("skip", 1200, 1), (MARKUP, 300, 2), ("hide", 7, 0)]
    }
    totals = [Totals(MARKUP, rules, 2, 3), Totals("other", {"skip": rules["skip"]}, 1, 1)]
    manifest = {"experiment": "", "description": "", "test_share": 0, "versions": {}, "logs": []}
    page = open_report(render_page(manifest, compared({"other": [1]}), [], totals, [MARKUP]))
    assert texts(page, ".caveat").count(MARKUP) == 1
    assert texts(page, "#rules h3") == [f"{MARKUP} 2 of 3 runs", "other 1 run"]
    first = page.locator(".rules > div").first
    assert texts(first, "td:visible")[:5] == [MARKUP, "300", "5", "2", "+0.2500"]
    assert texts(page, "#rules summary") == ["Never kept: 1 rule"]
    for order in [MARKUP, "skip"], ["skip", MARKUP]:
        first.get_by_role("button", name="matched").click()
        assert texts(first, "td:first-child:visible") == order
    first.locator("summary").click()
    assert texts(first, "td:first-child:visible") == ["skip", MARKUP, "hide"]
    page.set_viewport_size({"width": 390, "height": 800})
    assert page.evaluate("document.documentElement.scrollWidth") == 390
