"""Other miners, as pm4py has them."""

import warnings
from collections.abc import Callable
from datetime import UTC, datetime, timedelta
from typing import Any

from miner.formats.read import read_net
from rulekit import Log, Net
from rulekit.errors import check_keys

_NEIGHBOURHOOD = 12


def imf(cases: Any, noise_threshold: float = 0.2) -> Any:
    """The Inductive Miner for infrequent behaviour."""
    import pm4py

    return pm4py.discover_petri_net_inductive(cases, noise_threshold=noise_threshold)


def split(cases: Any, variant: str = "classic", epsilon: float = 0.1, eta: float = 0.4) -> Any:
    """Split Miner, with its BPMN model as pm4py converts it."""
    import pm4py

    model = pm4py.discover_bpmn_split_miner(cases, epsilon=epsilon, eta=eta, variant=variant)
    return pm4py.convert_to_petri_net(model)


def heuristics(
    cases: Any,
    dependency_threshold: float = 0.5,
    and_threshold: float = 0.65,
    loop_two_threshold: float = 0.5,
) -> Any:
    """The Heuristics Miner. Its nets are often unsound."""
    import pm4py

    return pm4py.discover_petri_net_heuristics(
        cases, dependency_threshold, and_threshold, loop_two_threshold
    )


def ilp(cases: Any, alpha: float = 1.0) -> Any:
    """The ILP Miner, which filters more the lower `alpha` is. Its nets are often unsound."""
    from pm4py.algo.discovery.ilp.variants import classic

    keys = classic.Parameters
    with warnings.catch_warnings(action="ignore"):  # that the net may be unsound, which is checked
        return classic.apply(cases, {keys.ALPHA: alpha, keys.SHOW_PROGRESS_BAR: False})


def powl(cases: Any, variant: str = "maximal", filtering_weight_factor: float = 0.0) -> Any:
    """The inductive miner for partially ordered workflows."""
    import pm4py
    from pm4py.algo.discovery.powl.inductive.variants import powl_discovery_varaints

    variants = {v.name.lower(): v for v in powl_discovery_varaints.POWLDiscoveryVariant}
    check_keys("variant of powl:", [str(variant)], variants)
    model = pm4py.discover_powl(cases, variants[variant], filtering_weight_factor)
    return pm4py.convert_to_petri_net(model)


NAMED: dict[str, Callable[..., Any]] = {
    peer.__name__: peer for peer in (imf, split, heuristics, ilp, powl)
}


def event_log(log: Log) -> Any:
    """pm4py's log with these cases, and their events a second apart."""
    from pm4py.objects.log.obj import Event, EventLog, Trace

    start, cases = datetime(2000, 1, 1, tzinfo=UTC), []
    for trace, count in log.variants:
        events = [
            Event({"concept:name": activity, "time:timestamp": start + timedelta(seconds=i)})
            for i, activity in enumerate(trace)
        ]
        cases += [Trace(events)] * count
    return EventLog(cases)


def numbered(model: Any) -> Net:
    """pm4py's net with its nodes numbered by their surroundings. Its own names are random."""
    import networkx as nx

    net = read_net(model)
    graph = nx.DiGraph()
    for node in net.nodes:
        kind = repr(net.label(node)) if net.is_transition(node) else "place"
        graph.add_node(node, kind=kind.encode().hex())
    graph.add_edges_from(net.arcs)
    with warnings.catch_warnings(action="ignore"):  # that the hashes differ between releases
        hashes = nx.weisfeiler_lehman_subgraph_hashes(
            graph, node_attr="kind", iterations=_NEIGHBOURHOOD
        )
    depth = nx.single_source_shortest_path_length(graph, net.source)
    order = sorted(net.nodes, key=lambda node: (depth.get(node, len(graph)), hashes[node]))
    name = {node: f"{'p' if net.is_place(node) else 't'}{i}" for i, node in enumerate(order)}
    wiring = {
        name[t]: (net.label(t), [name[p] for p in net.preset(t)], [name[p] for p in net.postset(t)])
        for t in order
        if net.is_transition(t)
    }
    return Net(wiring, name[net.source], name[net.sink], [name[p] for p in net.places])
