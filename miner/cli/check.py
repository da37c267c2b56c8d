"""`synthminer check`: whether a net is sound and free-choice, and how well it fits a log."""

from __future__ import annotations

import json
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from miner.cli.flags import Json
from miner.cli.log_options import load, reads_log
from miner.cli.terminal import measures, show

if TYPE_CHECKING:
    from miner.formats.read import ReadOptions


@reads_log
def check(
    read_options: ReadOptions,
    net: Annotated[Path, typer.Argument(help="A net in PNML.")],
    log: Annotated[Path | None, typer.Option(help="Also score the net on this log.")] = None,
    as_json: Json = False,
) -> None:
    """Check that a net is a sound free-choice workflow net."""
    from miner.formats.read import read_net
    from rulekit import InputError, check_free_choice, check_sound, check_workflow
    from rulekit.conformance import score, support

    model = read_net(net)
    reading = None if log is None else load(log, read_options)
    faults = {
        "workflow_net": check_workflow(model),
        "sound": check_sound(model),
        "free_choice": check_free_choice(model),
    }
    data: dict[str, Any] = {name: fault is None for name, fault in faults.items()}
    rows = {
        name.replace("_", " "): "yes" if fault is None else f"no: {fault}"
        for name, fault in faults.items()
    }
    witnesses = {name: fault.to_dict() for name, fault in faults.items() if fault}
    data |= {"witness": next(iter(witnesses.values()), None), "witnesses": witnesses}
    if reading and faults["workflow_net"]:
        typer.echo("Note: Only a workflow net has a score.", err=True)
    elif reading:
        try:
            found, supported = score(model, reading.log), support(model, reading.log)
        except InputError as error:
            if not faults["sound"]:
                raise
            typer.echo(f"Note: {error}", err=True)
        else:
            data |= found.to_dict() | {"support": supported}
            rows |= measures(found, supported)
    if as_json:
        typer.echo(json.dumps(data))
    else:
        show(rows)
    if witnesses:
        raise typer.Exit(1)
