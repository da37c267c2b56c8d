"""An experiment's index.html in a browser."""

from miner.bench.page import render_page
from miner.bench.standings import Standings

MARKUP = "<img src=x onerror=alert(1)> $x^$"


def test_the_tables_sort_and_the_plots_load(page, tmp_path):
    run = {"log": MARKUP, "parameters": "", "seed": 0, "status": "ok", "fitness": 1.0}
    rows = [
        run | {"miner": name, "f1": f1, "seconds": seconds}
        for name, f1, seconds in [("slow", 0.9, 10.0), (MARKUP, 0.5, 2.0), ("quick", 0.7, 0.5)]
    ]
    steps = [rows[0] | {"iteration": i, "precision": 1 / i, "pruning_ratio": 0.5} for i in (1, 2)]
    manifest = {"experiment": MARKUP, "description": MARKUP, "test_share": 0, "versions": {}}
    path = tmp_path / "index.html"
    path.write_bytes(render_page(manifest | {"logs": [run]}, Standings(rows, 0), steps))
    page.goto(path.as_uri())
    table, orders = page.locator("table").first, []
    for _ in range(2):
        table.get_by_role("button", name="seconds").click()
        orders.append(table.locator("tbody td:first-child").all_inner_texts())
    assert sorted(orders) == [["quick", MARKUP, "slow"], ["slow", MARKUP, "quick"]]
    assert page.evaluate("[...document.images].map(i => i.naturalWidth > 0)") == [True] * 5
