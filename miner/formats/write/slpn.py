"""A net with its weights, as the stochastic labelled Petri net that Ebi reads."""

from miner.flow import Flow


def to_slpn(flow: Flow) -> bytes:
    """A transition's weight is how often it fires in the cases' alignments."""
    net = flow.net
    places = {place: number for number, place in enumerate(sorted(net.places))}
    lines: list[str | int] = ["stochastic labelled Petri net", "# number of places", len(places)]
    lines += "# initial marking", *(int(place == net.source) for place in places)
    lines += "# number of transitions", len(net.transitions)
    for number, t in enumerate(sorted(net.transitions)):
        lines += f"# transition {number}", _label(net.label(t)), "# weight", flow.passes[t]
        for side, ends in ("input", net.preset(t)), ("output", net.postset(t)):
            lines += f"# number of {side} places", len(ends), *sorted(places[p] for p in ends)
    return "".join(f"{line}\n" for line in lines).encode()


def _label(activity: str | None) -> str:
    if activity is None:
        return "silent"
    if "\n" not in activity:
        return f"label {activity}"
    lines = (line + "$" * line.endswith("$") for line in activity.split("\n"))
    return "\n".join(["multiline label", *lines, "multiline$"])
