import pytest

from miner.formats.read import read_net
from rulekit import InputError, Net, check_sound, check_workflow

MARKED = '<place id="i"><initialMarking><text>1</text></initialMarking></place>'
PLACES = MARKED + '<place id="o"/>'
NAME = "<name><text>pay &lt;é&gt;</text></name>"
FINAL = "<finalmarkings><marking>{}</marking></finalmarkings>"
NET = Net({"t": ("pay <é>", ["i"], ["o"])}, "i", "o").framed()


def step(name="t", inner=NAME, tail="i", head="o", arc=""):
    return (
        f'<transition id="{name}">{inner}</transition>'
        f'<arc source="{tail}" target="{name}">{arc}</arc><arc source="{name}" target="{head}"/>'
    )


def tokens(place, count):
    return f'<place idref="{place}"><text>{count}</text></place>'


def pnml(body):
    return f"<pnml><net>{body}</net></pnml>"


SAVED = {
    "no page": pnml(PLACES + step()),
    "no markings": pnml('<place id="o"/><place id="i"/>' + step()),
    "nested pages": pnml(f"<page>{PLACES}<page>{step()}</page></page>"),
    "reference": pnml(PLACES + '<page><referencePlace id="r" ref="o"/></page>' + step(head="r")),
    "namespace": pnml(PLACES + step()).replace("<pnml>", '<pnml xmlns="urn:pnml">'),
    "final marking": pnml(PLACES + step() + FINAL.format(tokens("i", 0) + tokens("o", 1))),
    "empty final marking": pnml(PLACES + step() + FINAL.format(tokens("o", 0))),
    "values": pnml(PLACES + step()).replace("text>", "value>").replace(">1<", ">Default,1<"),
    "utf-16": pnml(PLACES + step()).encode("utf-16"),
}


@pytest.mark.parametrize("way", SAVED)
def test_every_way_of_saving_gives_the_same_net(save, way):
    assert read_net(save(SAVED[way], "net.pnml")) == NET


def test_marked_and_nameless_transitions_are_silent_but_tau_is_a_name(save):
    invisible = step("u", NAME + '<toolspecific tool="ProM" activity="$invisible$"/>')
    tau = step("w", "<name><text>tau</text></name>")
    net = read_net(save(pnml(PLACES + invisible + step("v", "") + tau), "net.pnml"))
    assert [net.label(t) for t in "uvw"] == [None, None, "tau"]


def test_a_source_with_several_outputs_gets_its_own_start_and_end(save):
    net = read_net(save(pnml(PLACES + step("start") + step("source")), "net.pnml"))
    assert net.postset(net.start) == ("i",) and net.preset(net.end) == ("o",)
    assert check_sound(net) is None


@pytest.mark.parametrize("flaw", ['<place id="lost"/>', '<place id="x"/>' + step("u", head="x")])
def test_a_net_that_is_no_workflow_net_is_read(save, flaw):
    assert check_workflow(read_net(save(pnml(PLACES + step() + flaw), "net.pnml")))


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ('<bpmn:definitions xmlns:bpmn="urn:bpmn"/>', "BPMN"),
        ("<log/>", "event log"),
        ("case,activity", "not XML"),
        (pnml(PLACES + step(arc="<inscription><text>2</text></inscription>")), "weight 2"),
        (pnml(PLACES + step() + '<arc source="t" target="o"/>'), "weight of 2"),
        (pnml(PLACES + step(arc="<arctype><text>inhibitor</text></arctype>")), "'inhibitor'"),
        (pnml(PLACES + step(arc='<type value="reset"/>')), "'reset'"),
        (pnml(PLACES + step(head="nowhere")), "'nowhere'"),
        (pnml(PLACES + step() + step()), "repeats the id"),
        (pnml(PLACES.replace(">1<", ">2<") + step()), "2 tokens"),
        (pnml(PLACES + step() + FINAL.format(tokens("x", 1))), "'x'"),
        (pnml(""), "no places"),
        ("<pnml><net/><net/></pnml>", "2 nets"),
    ],
    ids=lambda value: value if len(value) < 16 else "",
)
def test_what_a_net_cannot_express_is_refused_by_name(save, text, cause):
    with pytest.raises(InputError, match=rf"net\.pnml: .*{cause}") as caught:
        read_net(save(text, "net.pnml"))
    assert "unsound" not in str(caught.value).partition("net.pnml")[2]


def test_public_nets_are_read_as_pm4py_reads_them(shared):
    import pm4py

    paths = [*shared.glob("nets/other/*.pnml"), *shared.glob("nets/published/*.pnml")]
    assert len(paths) == 30
    for path in paths:
        assert read_net(path) == read_net(pm4py.read_pnml(str(path))), path.name


def test_pm4py_nodes_may_share_a_name_and_special_arcs_are_refused():
    from pm4py.objects.petri_net.obj import Marking, PetriNet
    from pm4py.objects.petri_net.utils.petri_utils import add_arc_from_to

    first, last, pay = PetriNet.Place("x"), PetriNet.Place("x"), PetriNet.Transition("x", "pay")
    theirs = PetriNet("net", {first, last}, {pay})
    arc = add_arc_from_to(first, pay, theirs)
    add_arc_from_to(pay, last, theirs)
    triple = theirs, Marking({first: 1}), Marking({last: 1})
    net = read_net(triple)
    assert net.activities == ("pay",) and check_sound(net) is None
    arc.properties["arctype"] = "inhibitor"
    with pytest.raises(InputError, match="'inhibitor'"):
        read_net(triple)


def test_a_net_is_framed_and_other_objects_are_refused():
    assert read_net(Net({"t": ("pay <é>", ["i"], ["o"])}, "i", "o")) == NET
    with pytest.raises(InputError, match="not a net"):
        read_net(42)


@pytest.mark.parametrize(
    "mark",
    [
        '<toolspecific tool="ProM" activity="$invisible$\\n"/>',
        '<toolspecific tool="StochasticPetriNet"><property key="invisible">true</property>'
        "</toolspecific>",
        '<toolspecific tool="Editor"><silent>true</silent></toolspecific>',
        '<toolspecific tool="Editor" isSilent="1"/>',
        '<toolspecific tool="Editor"><visible value="false"/></toolspecific>',
        "<invisible/>",
    ],
)
def test_each_tools_mark_makes_a_transition_silent(save, mark):
    denied = '<toolspecific tool="Editor"><property key="invisible">false</property></toolspecific>'
    content = pnml(PLACES + step("u", NAME + mark) + step("v", NAME + denied))
    net = read_net(save(content, "net.pnml"))
    assert [net.label(t) for t in "uv"] == [None, "pay <é>"]


@pytest.mark.parametrize(
    ("stages", "labels"),
    [
        (("complete", "complete"), ["pay", "pay", None]),
        (("unknown:normal", "unknown:normal"), ["pay", "pay", None]),
        (("start", "complete"), ["pay+start", "pay+complete", None]),
    ],
)
def test_prom_5_names_a_transition_by_its_log_event(save, stages, labels):
    logged = (
        '<name><text>pay\\n{0}</text></name><toolspecific tool="ProM" version="5.2">'
        "<logevent><name>pay</name><type>{0}</type></logevent></toolspecific>"
    )
    steps = [step(t, logged.format(stage)) for t, stage in zip("uv", stages, strict=True)]
    net = read_net(save(pnml(PLACES + "".join(steps) + step("w")), "net.pnml"))
    assert [net.label(t) for t in "uvw"] == labels


def subprocess(name, body):
    return f'<page id="{name}"><net><place id="i"/><place id="o"/>{body}</net></page>'


@pytest.mark.parametrize(
    ("inner", "transitions"),
    [
        (step("x"), {"x"}),
        (step("x", head="m") + '<place id="m"/>' + step("y", tail="m"), {"x", "y"}),
        (step("x") + subprocess("x", step("y")), {"y"}),
        ("", {"sub"}),
    ],
)
def test_a_subprocess_takes_the_place_of_its_transition(save, inner, transitions):
    net = read_net(save(pnml(PLACES + step("sub") + subprocess("sub", inner)), "net.pnml"))
    assert set(net.labelled("pay <é>")) == transitions
    assert check_sound(net) is None


def test_a_subprocess_of_no_transition_is_refused(save):
    with pytest.raises(InputError, match="refines no transition"):
        read_net(save(pnml(PLACES + step() + subprocess("lost", step("x"))), "net.pnml"))


@pytest.mark.parametrize(
    ("arc", "why"),
    [
        ('<arc source="i" target="t" type="timed" inscription="[0,inf)"/>', "Timed nets"),
        ('<inputArc source="i" target="t" inscription="[2,5]"/>', "Timed nets"),
        ('<transportArc source="i" target="t"/>', "Timed nets"),
        ('<arc source="i" target="t"><hlinscription/></arc>', "Coloured nets"),
        ('<arc source="i" target="t" type="tapnInhibitor"/>', "Inhibitor"),
        ('<arc source="i" target="t"><type value="stopwatch"/></arc>', "Only ordinary arcs"),
    ],
)
def test_an_unsupported_arc_is_called_by_its_kind(save, arc, why):
    content = pnml(f'{PLACES}<transition id="t"/>{arc}<arc source="t" target="o"/>')
    with pytest.raises(InputError, match=why):
        read_net(save(content, "net.pnml"))


def test_a_net_without_a_sink_is_read_so_that_the_check_can_say_so(save):
    assert check_sound(read_net(save(pnml(MARKED + step(head="i")), "net.pnml"))) is not None
