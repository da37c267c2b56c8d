"""`synthminer replay`: build a net again from its derivation."""

from pathlib import Path
from typing import Annotated

import typer

from miner.cli.saving import saving
from miner.cli.terminal import show


def replay(
    derivation: Annotated[Path, typer.Argument(help="A file from `discover -o FILE.json`.")],
    output: Annotated[
        list[Path] | None,
        typer.Option("-o", "--output", metavar="FILE", help="Write a model or a picture."),
    ] = None,
    spec: Annotated[
        str | None, typer.Option(metavar="FILE", help="Load your own rules from this spec.")
    ] = None,
    rule: Annotated[
        list[str] | None, typer.Option(metavar="FILE.py:NAME", help="Load one rule of your own.")
    ] = None,
) -> None:
    """Build a net again from its derivation, checking every step."""
    from miner.api.result import check_output
    from miner.formats.atomic import write_atomically
    from miner.formats.read.documents import read_derivation
    from miner.formats.write import FORMATS, render
    from miner.spec.files import load_spec
    from miner.spec.plugins import load_rule
    from rulekit.errors import located

    for path in output or ():
        check_output(path, [derivation], FORMATS)
    rules = [*(load_spec(spec).rules if spec else ()), *map(load_rule, rule or ())]
    stored = read_derivation(derivation)
    with located(derivation):
        net = stored.replay(rules)
    with saving(output, lambda path: write_atomically(path, render(net, path.suffix))) as saved:
        show(
            {
                "start": stored.origin,
                "steps": f"{len(stored.steps):,}, all checked",
                "net": f"{len(net.places)} places, {len(net.transitions)} transitions",
                "saved": saved or "nothing: try -o net.pnml",
            }
        )
