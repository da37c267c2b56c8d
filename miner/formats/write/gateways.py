"""A free-choice net as tasks and gateways."""

from collections import Counter
from enum import StrEnum
from typing import NamedTuple

import networkx as nx

from rulekit.errors import InputError
from rulekit.nets import Net, check_free_choice, check_sound
from rulekit.nets.structure import reach


class Kind(StrEnum):
    """BPMN's name for a kind of node."""

    START = "startEvent"
    END = "endEvent"
    TASK = "task"
    XOR = "exclusiveGateway"
    AND = "parallelGateway"


class Process(NamedTuple):
    """BPMN's nodes by id, from the start onwards, each task's activity, and the flows."""

    kinds: dict[str, Kind]
    activities: dict[str, str]
    flows: list[tuple[str, str]]


def to_process(net: Net) -> Process:
    """A process with the net's language, in which each gateway either splits or joins."""
    net = net.framed()
    if witness := check_free_choice(net) or check_sound(net):
        raise InputError(f"BPMN needs a sound free-choice net, but {witness}. Write PNML.")
    graph = _with_every_gateway(net)
    while sum(_simplify(graph, node) for node in list(graph) if node in graph):
        pass
    order = list(nx.bfs_tree(graph, "start"))
    seen = Counter[Kind]()
    ids, kinds, activities = {}, {}, {}
    for node in order:
        kind = graph.nodes[node]["kind"]
        seen[kind] += 1
        ids[node] = f"{kind}_{seen[kind]}"
        kinds[ids[node]] = kind
        if kind is Kind.TASK:
            activities[ids[node]] = graph.nodes[node]["activity"]
    return Process(kinds, activities, [(ids[n], ids[m]) for n in order for m in graph.succ[n]])


def _with_every_gateway(net: Net) -> nx.MultiDiGraph:
    """A place merges its inputs; a cluster waits for its places, then picks a transition."""
    graph = nx.MultiDiGraph()
    graph.add_node("start", kind=Kind.START)
    graph.add_node("end", kind=Kind.END)
    graph.add_nodes_from([f"merge {p}" for p in net.places], kind=Kind.XOR)
    graph.add_edges_from([("start", f"merge {net.source}"), (f"merge {net.sink}", "end")])
    for places, transitions in sorted(net.clusters):
        if not transitions:
            continue
        wait, pick = f"wait {places[0]}", f"pick {places[0]}"
        graph.add_node(wait, kind=Kind.AND)
        graph.add_node(pick, kind=Kind.XOR)
        graph.add_edges_from([*((f"merge {p}", wait) for p in places), (wait, pick)])
        for t in transitions:
            path = [pick, f"fork {t}"]
            if (activity := net.label(t)) is not None:
                graph.add_node(f"task {t}", kind=Kind.TASK, activity=activity)
                path.insert(1, f"task {t}")
            graph.add_node(f"fork {t}", kind=Kind.AND)
            nx.add_path(graph, path)
            graph.add_edges_from((f"fork {t}", f"merge {p}") for p in net.postset(t))
    return graph


def _simplify(graph: nx.MultiDiGraph, node: str) -> bool:
    """Remove this gateway or one of its flows, if the language does not need it."""
    kind = graph.nodes[node]["kind"]
    if kind not in (Kind.XOR, Kind.AND):
        return False
    before = [tail for tail, _ in graph.in_edges(node)]
    after = [head for _, head in graph.out_edges(node)]

    def alike(other: str) -> bool:
        return graph.nodes[other]["kind"] is kind

    for head in filter(alike, after if len(after) > 1 else ()):
        idle_loop = kind is Kind.XOR and before == [head]
        if idle_loop or (graph.in_degree(head) > 1 and _has_detour(graph, node, head)):
            graph.remove_edge(node, head)
            return True
    passes_on = len(before) == len(after) == 1
    splits_again = len(before) == 1 and alike(before[0]) and graph.in_degree(before[0]) == 1
    joins_again = len(after) == 1 and alike(after[0]) and graph.out_degree(after[0]) == 1
    if passes_on or splits_again or joins_again:
        graph.remove_node(node)
        graph.add_edges_from((tail, head) for tail in before for head in after)
        return True
    return False


def _has_detour(graph: nx.MultiDiGraph, split: str, join: str) -> bool:
    """Whether another way from a split to a join does all that the direct flow does.

    Between exclusive gateways that is a way past no task; between parallel ones, past no choice.
    """
    kind = graph.nodes[split]["kind"]
    passable = (kind,) if kind is Kind.XOR else (kind, Kind.TASK)

    def onwards(node: str) -> list[str]:
        heads = [head for _, head in graph.out_edges(node)]
        if node == split:
            heads.remove(join)
        return [head for head in heads if graph.nodes[head]["kind"] in passable]

    return join in reach([split], onwards)
