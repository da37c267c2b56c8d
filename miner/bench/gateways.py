"""From Split Miner's BPMN model to a net with the same language.

pm4py's converter ignores the mark on a task that repeats, and takes an OR-join for an AND-join.
"""

from collections import defaultdict
from collections.abc import Collection, Iterator
from typing import Any, NamedTuple

from rulekit import LimitError, Net
from rulekit.nets.silence import fused

_MOST_MARKINGS = 200_000

Places = frozenset[str]


class _Step(NamedTuple):
    label: str | None
    inputs: Places
    outputs: Places
    unless: Places = frozenset()
    """The places that must be empty."""


def net_of(model: Any) -> Net:
    """The net of pm4py's BPMN model, in which each flow is a place. It may be unsound."""
    into, out_of = defaultdict[Any, list[str]](list), defaultdict[Any, list[str]](list)
    for number, flow in enumerate(model.get_flows()):
        out_of[flow.get_source()].append(f"p{number}")
        into[flow.get_target()].append(f"p{number}")
    steps, joins = list[_Step](), list[_Step]()
    for number, node in enumerate(model.get_nodes()):
        kind, entry, done = type(node).__name__, f"in{number}", f"out{number}"
        before = into[node] or ["first"] * (kind == "StartEvent")
        after = out_of[node] or ["last"] * (kind == "EndEvent")
        if kind == "InclusiveGateway" and len(after) > 1:
            raise ValueError("The model has an OR-split, which no log without durations gives.")
        if kind == "ParallelGateway" or (kind == "InclusiveGateway" and len(before) > 1):
            (steps if kind == "ParallelGateway" else joins).append(_step(before, after))
            continue
        steps += [_step([flow], [entry]) for flow in before]
        if kind == "ExclusiveGateway":
            steps += [_step([entry], [flow]) for flow in after]
            continue
        steps += [_step([entry], [done], node.get_name() if kind == "Task" else None)]
        steps += [_step([done], after)]
        steps += [_step([done], [entry])] * getattr(node, "_sm_looped", False)
    return _net(steps + (_or_joins(steps, joins) if joins else []))


def _step(inputs: Collection[str], outputs: Collection[str], label: str | None = None) -> _Step:
    return _Step(label, frozenset(inputs), frozenset(outputs))


def _or_joins(steps: list[_Step], joins: list[_Step]) -> list[_Step]:
    """A step for each set of flows that an OR-join can take, with the places that it waits for.

    As BPMN 2.0 has it, a join waits for each token that can reach an empty flow of it, and no
    filled one. Only the sets and the waits that some run shows are kept.
    """
    upstream = {p: _upstream(p, steps + joins, join) for join in joins for p in join.inputs}
    waits: dict[_Step, set[str]] = defaultdict(set)
    taken: dict[_Step, None] = {}

    def enabled(marking: Places) -> Iterator[_Step]:
        yield from (step for step in steps if step.inputs <= marking)
        for join in joins:
            if filled := join.inputs & marking:
                step = join._replace(inputs=filled)
                coming = {p for flow in join.inputs - filled for p in upstream[flow] & marking}
                coming -= {p for flow in filled for p in upstream[flow]}
                if not coming:
                    taken[step] = None
                    yield step

    markings, safe = [frozenset(["first"])], True
    seen = set(markings)
    for marking in markings:
        if len(markings) > _MOST_MARKINGS:
            raise LimitError(f"The model's OR-joins have over {_MOST_MARKINGS:,} markings.")
        for step in enabled(marking):
            rest = marking - step.inputs
            safe &= rest.isdisjoint(step.outputs)
            if (after := rest | step.outputs) not in seen:
                seen.add(after)
                markings.append(after)
    for step in taken if safe else ():  # Places that test for absence would hide a second token.
        [join] = [join for join in joins if step.inputs <= join.inputs]
        others = Places().union(*(upstream[flow] for flow in join.inputs - step.inputs))
        awaited = others.difference(*map(upstream.__getitem__, step.inputs))
        awaited |= join.inputs - step.inputs
        waits[step].update(*(awaited & marking for marking in markings if step.inputs <= marking))
    idle = [join for join in joins if not any(step.inputs <= join.inputs for step in taken)]
    return [step._replace(unless=frozenset(waits[step])) for step in taken] + idle


def _upstream(flow: str, steps: list[_Step], join: _Step) -> Places:
    """The places from which a token can reach the flow without passing its join."""
    found = [flow]
    for place in found:
        givers = (step for step in steps if place in step.outputs and step != join)
        found += {p for step in givers for p in step.inputs}.difference(found)
    return frozenset(found)


def _net(steps: list[_Step]) -> Net:
    """A place that some step needs empty gets a twin, which is marked whenever it is not."""
    watched = Places().union(*(step.unless for step in steps))

    def twins(places: Places) -> list[str]:
        return [f"no {place}" for place in places & watched]

    rows = {
        f"t{number}": (
            label,
            [*inputs, *twins(outputs - inputs | unless)],
            [*outputs, *twins(inputs - outputs | unless - outputs)],
        )
        for number, (label, inputs, outputs, unless) in enumerate(steps)
    }
    rows["start"] = None, ["source"], ["first", *twins(watched - {"first"})]
    rows["end"] = None, ["last", *twins(watched - {"last"})], ["sink"]
    return fused(Net(rows))
