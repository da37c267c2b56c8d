"""The measures as they are defined, on the whole state space and with no shortcut."""

from collections import Counter, defaultdict
from fractions import Fraction

import networkx as nx

STOP = object()


def state_space(net):
    """Each reachable marking, with its steps as (label, next marking)."""
    steps, queue = {}, [frozenset([net.source])]
    for marking in queue:
        if marking not in steps:
            steps[marking] = [
                (label, marking.difference(pre).union(post))
                for label, pre, post in net.wiring.values()
                if marking.issuperset(pre)
            ]
            queue += [after for _, after in steps[marking]]
    return steps


def cost(net, steps, trace, banned=None):
    graph = nx.MultiDiGraph()
    for done in range(len(trace) + 1):
        for marking, options in steps.items():
            if done < len(trace):
                graph.add_edge((marking, done), (marking, done + 1), weight=1)
            for label, after in options:
                graph.add_edge((marking, done), (after, done), weight=int(label is not None))
                if done < len(trace) and label == trace[done] != banned:
                    graph.add_edge((marking, done), (after, done + 1), weight=0)
    ends = (frozenset([net.source]), 0), (frozenset([net.sink]), len(trace))
    return nx.dijkstra_path_length(graph, *ends)


def closure(steps, markings):
    found = list(markings)
    for marking in found:
        found += {after for label, after in steps[marking] if label is None} - set(found)
    return found


def measures(net, log):
    steps = state_space(net)
    costs = {trace: cost(net, steps, trace) for trace, _ in log.variants}
    worst = log.events + log.cases * cost(net, steps, ())
    nexts = defaultdict(Counter)
    for trace, count in log.variants:
        for length, step in enumerate((*trace, STOP)):
            nexts[trace[:length]][step] += count
    plain, aware, played, flukes = [0, 0], [0, 0], 0, 0
    reached = {(): closure(steps, [frozenset([net.source])])}
    for prefix in sorted(nexts, key=len):
        if prefix:
            before = reached[prefix[:-1]]
            after = {m for marking in before for a, m in steps[marking] if a == prefix[-1]}
            reached[prefix] = closure(steps, after)
        if not reached[prefix]:
            continue
        seen, cases = nexts[prefix], nexts[prefix].total()
        played += cases if prefix else 0
        offered = {a for marking in reached[prefix] for a, _ in steps[marking]} - {None}
        stop = {STOP} if frozenset([net.sink]) in reached[prefix] else set()
        flukes += sum(cases // 2 ** seen[o] for o in offered | stop if 0 < seen[o] <= cases / 100)
        going = cases - seen[STOP] if prefix else cases
        for total, weight, options in ((plain, going, offered), (aware, cases, offered | stop)):
            total[0] += weight * len(options - set(seen))
            total[1] += weight * len(options)
    lost = sum(costs[trace] * count for trace, count in log.variants)
    return {
        "fitness": float(1 - Fraction(lost, worst or 1)),
        "precision": float(1 - Fraction(plain[0], plain[1] or 1)),
        "end_precision": float(1 - Fraction(*aware)),
        "fitting": sum(count for trace, count in log.variants if not costs[trace]) / log.cases,
        "played": played / log.events if log.events else 1.0,
        "flukes": flukes / aware[1],
    }


def support(net, log):
    steps = state_space(net)
    saved = Counter()
    for trace, count in log.variants:
        usual = cost(net, steps, trace)
        for activity in set(trace):
            saved[activity] += count * (cost(net, steps, trace, activity) - usual)
    return {a: min(1, saved[a] / log.frequency[a]) for a in log.activities}
