from miner.report.rules import tabled


def account(matched=0, scored=0, kept=0, gain=0.0):
    return {"matched": matched, "scored": scored, "kept": kept, "gain": gain}


def test_kept_rules_go_by_gain_and_the_others_by_effort():
    rules = {
        "idle": account(),
        "loses": account(9, 9, 5, -0.25),
        "tried": account(1200, 4800),
        "tidies": account(3, 0, 2, -1e-17),
        "wins": account(0, 0, 1, 0.123456),
    }
    assert tabled(rules) == {
        "kept": [
            ["wins", "0", "0", "1", "+0.1235"],
            ["tidies", "3", "0", "2", "0"],
            ["loses", "9", "9", "5", "-0.2500"],
        ],
        "others": [["tried", "1,200", "4,800", "0", "0"], ["idle", "0", "0", "0", "0"]],
    }


def test_a_selection_may_rank_a_net_at_infinity():
    rules = {name: account(kept=1, gain=float(name)) for name in ("inf", "nan")}
    assert [row[-1] for row in tabled(rules)["kept"]] == ["+inf", "+nan"]
