"""`synthminer check`: whether a net is sound and free-choice, and how well it fits a log."""

from __future__ import annotations

import json
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from miner.cli.flags import Json
from miner.cli.log_options import ignored, load, reads_log
from miner.cli.terminal import measures, note, show

if TYPE_CHECKING:
    from miner.formats.read import ReadOptions
    from rulekit import Log, Net


@reads_log
def check(
    read_options: ReadOptions,
    net: Annotated[Path, typer.Argument(help="A net in PNML.")],
    log: Annotated[Path | None, typer.Option(help="Also score the net on this log.")] = None,
    as_json: Json = False,
) -> None:
    """Check that a net is a sound free-choice workflow net."""
    from miner.formats.read import read_net
    from miner.formats.read.labels import match_labels
    from rulekit import InputError
    from rulekit.conformance import score, support

    model = read_net(net)
    reading = None if log is None else load(log, read_options)
    if reading is None:
        ignored(read_options, because="there is no --log")
    else:
        model, notes = match_labels(model, reading.log)
        note(*notes)
    data, rows = _verdict(model)
    if reading and not data["workflow_net"]:
        note("Only a workflow net has a score.")
    elif reading:
        try:
            found, supported = score(model, reading.log), support(model, reading.log)
        except InputError as error:
            remedy = " --coverage leaves out rare cases." if data["sound"] else ""
            note(f"{net} was not scored on {log}. {error}{remedy}")
        else:
            more = _aligned(model, reading.log)
            data |= found.to_dict() | {"support": supported} | more
            rows |= measures(found, supported, more["bits"], more["invented"])
    if as_json:
        typer.echo(json.dumps(data))
    else:
        show(rows)
    if data["witnesses"]:
        raise typer.Exit(1)


def _aligned(net: Net, log: Log) -> dict[str, Any]:
    """The measures beyond the score. Each is None if it is past a limit."""
    from rulekit import InputError
    from rulekit.conformance import invented
    from rulekit.conformance.alignment import flow_of
    from rulekit.conformance.description import bits_of
    from rulekit.conformance.prices import Prices

    data: dict[str, Any] = dict.fromkeys(("bits", "invented", "flows", "deviations"))
    try:
        data["invented"] = invented(net, log)
    except InputError as error:
        note(f"The invented steps were not counted. {error}")
    try:
        flow = flow_of(net, log)
    except InputError as error:
        note(f"The cases were not aligned. {error}")
        return data
    counts = {"flows": flow.firings(), "deviations": flow.deviations()}
    return data | counts | {"bits": bits_of(flow, Prices())}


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
