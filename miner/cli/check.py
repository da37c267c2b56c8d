"""`synthminer check`: whether a net is sound and free-choice, and how well it fits a log."""

from __future__ import annotations

import json
from collections import Counter
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from miner.cli.flags import Frequencies, Json, Plain
from miner.cli.log_options import ignored, load, reads_log
from miner.cli.saving import saving
from miner.cli.terminal import measures, note, show

if TYPE_CHECKING:
    from miner.flow import Flow
    from miner.formats.read import ReadOptions
    from miner.report import Findings
    from rulekit import Net
    from rulekit.conformance import Score

_NAMED = 3


Outputs = Annotated[
    list[Path] | None,
    typer.Option(
        "-o",
        "--output",
        metavar="FILE",
        help="Write .svg, .png, .pdf, .dot, .bpmn, .pnml or, with --log, .html. May repeat.",
    ),
]


@reads_log
def check(
    read_options: ReadOptions,
    net: Annotated[Path, typer.Argument(help="A net in PNML.")],
    log: Annotated[Path | None, typer.Option(help="Also score the net on this log.")] = None,
    output: Outputs = None,
    frequencies: Frequencies = False,
    plain: Plain = False,
    as_json: Json = False,
) -> None:
    """Check that a net is a sound free-choice workflow net, and show how a log fits it."""
    from miner.api.result import check_output
    from miner.formats.atomic import write_atomically
    from miner.formats.read import read_net
    from miner.formats.read.labels import match_labels
    from miner.formats.write import FORMATS, render_with
    from miner.report import Findings, render_report
    from rulekit import InputError

    for path in output or ():
        check_output(path, [p for p in (net, log) if p], (*FORMATS, ".html"))
        if log is None and path.suffix.lower() == ".html":
            raise InputError(f"The report {path} shows how a log fits the net: add --log.")
    model, found = read_net(net), None
    if log is None:
        ignored(read_options, because="there is no --log")
        if frequencies:
            note("--frequencies was ignored: there is no --log.")
        data, rows = _verdict(model)
    else:
        reading = load(log, read_options)
        model, notes = match_labels(model, reading.log)
        note(*notes)
        data, rows = _verdict(model)
        checks = {"sound": data["sound"], "free-choice": data["free_choice"]}
        faults = [
            f"{title.capitalize()}? {row[0].upper()}{row[1:]}."
            for title, row in rows.items()
            if row != "yes"
        ]
        found = Findings(model, reading.log, checks, [*faults, *reading.notes, *notes])
        if data["workflow_net"]:
            found = _measured(found, f"{net} was not scored on {log}.")
        else:
            found = _noted(found, "Only a workflow net has a score.")
        if found.score and found.support is not None:
            data |= _as_data(found, found.score)
            rows |= measures(found.score, found.support, found.bits, found.invented)
        rows |= _deviations(found.flow) if found.flow else {}

    def save(path: Path) -> None:
        if found and path.suffix.lower() == ".html":
            return write_atomically(path, render_report(found))
        flow = found.flow if found and not plain else None
        events = found.log.frequency if found and frequencies else None
        return write_atomically(path, render_with(model, flow, path.suffix, events))

    with saving(output, save) as saved:
        if as_json:
            typer.echo(json.dumps(data))
        else:
            show(rows | ({"saved": saved} if saved else {}))
    if data["witnesses"]:
        raise typer.Exit(1)


def _noted(found: Findings, text: str) -> Findings:
    note(text)
    return found._replace(notes=[*found.notes, text])


def _measured(found: Findings, unscored: str) -> Findings:
    """With each measure that is within its limit, and a note on each that is not."""
    from miner.flow import flow_of
    from rulekit import InputError
    from rulekit.conformance import bits, invented, score, support

    net, log = found.net, found.log
    try:
        found = found._replace(score=score(net, log), support=support(net, log))
    except InputError as error:
        remedy = " --coverage leaves out rare cases." if found.checks["sound"] else ""
        return _noted(found, f"{unscored} {error}{remedy}")
    try:
        found = found._replace(invented=invented(net, log))
    except InputError as error:
        found = _noted(found, f"The invented steps were not counted. {error}")
    try:
        flow = flow_of(net, log)
    except InputError as error:
        return _noted(found, f"The cases were not aligned. {error}")
    return found._replace(flow=flow, bits=bits(net, log))


def _as_data(found: Findings, score: Score) -> dict[str, Any]:
    return score.to_dict() | {
        "support": found.support,
        "bits": found.bits,
        "invented": found.invented,
        "flows": found.flow and found.flow.firings(),
        "deviations": found.flow and found.flow.deviations(),
    }


def _deviations(flow: Flow) -> dict[str, str]:
    """A row for skipped events and one for extra ones, with the activities that have most."""
    rows, deviations = {}, flow.deviations()
    for kind in "skipped", "extra":
        counts = +Counter({activity: found[kind] for activity, found in deviations.items()})
        if counts:
            most = [f"{activity} {count:,}" for activity, count in counts.most_common(_NAMED)]
            listed = ", ".join(most + ["…"] * (len(counts) > _NAMED))
            rows[kind] = f"{counts.total():,} in all  ({listed})"
    return rows


def _verdict(net: Net) -> tuple[dict[str, Any], dict[str, str]]:
    """The checks as JSON and as rows. One that is past a limit is None, and spares the others."""
    from rulekit import LimitError, check_free_choice, check_sound, check_workflow

    checks = {
        "workflow_net": check_workflow,
        "sound": check_sound,
        "free_choice": check_free_choice,
    }
    data: dict[str, Any] = {}
    rows, witnesses = {}, {}
    for name, run in checks.items():
        title = name.replace("_", " ")
        try:
            fault = run(net)
        except LimitError as error:
            data[name], rows[title] = None, "not decided"
            note(f"The check {title!r} was not decided. {error}")
            continue
        data[name], rows[title] = fault is None, "yes" if fault is None else f"no: {fault}"
        if fault:
            witnesses[name] = fault.to_dict()
    return data | {"witness": next(iter(witnesses.values()), None), "witnesses": witnesses}, rows
