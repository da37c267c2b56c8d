import pytest

from rulekit import Net


@pytest.fixture
def from_pm4py():
    def convert(net, initial, final):
        assert [*initial.values(), *final.values()] == [1, 1]
        wiring = {
            t.name: (
                t.label,
                [a.source.name for a in t.in_arcs],
                [a.target.name for a in t.out_arcs],
            )
            for t in net.transitions
        }
        return Net(wiring, next(iter(initial)).name, next(iter(final)).name)

    return convert


@pytest.fixture
def awkward():
    """A sequence of activities whose names could be taken for something else."""
    names = ["Start", "End", "tau", "source", "t1", '"it\'s"', "<b>", "</script>", "a\\n\\", "x, y"]
    names += ["&amp;", "]]>", "two\nlines", "a\r\n\tb", "🙂 发票", "=1+1", "$invisible$"]
    places = ["source", *(f"p{i}" for i in range(1, len(names))), "sink"]
    return Net({f"t{i}": (a, [places[i]], [places[i + 1]]) for i, a in enumerate(names)})
