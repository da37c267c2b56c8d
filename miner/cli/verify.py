"""`synthminer verify`: find out whether rules keep their promises."""

import json
import re
from pathlib import Path
from textwrap import indent
from typing import TYPE_CHECKING, Annotated, Any

import typer

from miner.cli.flags import Json

if TYPE_CHECKING:
    from rulekit import Rule
    from rulekit.testing.verification import Verdict


def verify(
    targets: Annotated[
        list[str] | None,
        typer.Argument(
            metavar="[FILE.py | FILE.py:NAME | module:name | rule-name]...",
            help="The rules to verify. Without any, every registered rule.",
            show_default=False,
        ),
    ] = None,
    examples: Annotated[
        int, typer.Option(min=1, help="Random nets to which each rule is applied.")
    ] = 100,
    seed: Annotated[int, typer.Option(help="Chooses the random nets.")] = 0,
    exhaustive: Annotated[
        int | None,
        typer.Option(
            metavar="N",
            min=5,
            max=14,
            help="Also try every match on every sound free-choice net of up to N nodes.",
        ),
    ] = None,
    pictures: Annotated[
        Path, typer.Option(metavar="DIR", help="Where to save pictures of counterexamples.")
    ] = Path(),
    as_json: Json = False,
) -> None:
    """Try rules on many nets, and show a small counterexample for each that is wrong."""
    from miner.spec.plugins import registered_rules
    from rulekit import testing

    rules = {} if targets else registered_rules()
    for target in targets or ():
        rules |= _rules_of(target)
    width = max(len(rule.name) for rule in rules.values())
    rows = []
    for target, rule in rules.items():
        verdict = testing.verify(rule, examples, seed, exhaustive or 0)
        rows.append(row := _row(target, verdict, pictures))
        if not as_json:
            _show(verdict, row["counterexample"], width)
    passed = sum(row["passed"] for row in rows)
    report = {"passed": passed == len(rows), "examples": examples, "seed": seed, "rules": rows}
    summary = f"{passed} of {len(rows)} rules passed."
    if exhaustive:
        nets = sum(1 for _ in testing.all_nets(exhaustive))
        report["exhaustive"] = {"nodes": exhaustive, "nets": nets}
        summary += f" There are {nets:,} sound free-choice nets of up to {exhaustive} nodes."
        summary += " Each rule that passed was tried at every match on all of them."
    typer.echo(json.dumps(report, indent=2) if as_json else summary)
    if passed < len(rows):
        raise typer.Exit(1)


def _rules_of(target: str) -> dict[str, "Rule"]:
    """The rules that a target stands for, each under a target of its own."""
    from miner.spec.plugins import as_rule, load_file, load_rule
    from rulekit import InputError, Rule
    from rulekit.catalogue.registry import SHIPPED
    from rulekit.rules.rule import At, Either, InSequence

    if not target.endswith(".py"):
        return {target: load_rule(target)}
    module = load_file(Path(target))
    public = {key: value for key, value in vars(module).items() if not key.startswith("_")}
    rules = {
        key: value
        for key, value in public.items()
        if isinstance(value, Rule)
        and not isinstance(value, At | Either | InSequence)
        and value not in SHIPPED.values()
    }
    for key, value in public.items():
        own = isinstance(value, type) and value.__module__ == module.__name__
        named = own and issubclass(value, Rule) and hasattr(value, "name")
        if named and not any(type(rule) is value for rule in rules.values()):
            rules[key] = as_rule(value, f"{target}:{key}")
    if not rules:
        raise InputError(
            f"{target} defines no rule: subclass rulekit.Rule, or name an expression over rules "
            "with rulekit.pattern."
        )
    return {f"{target}:{key}": rule for key, rule in rules.items()}


def _row(target: str, verdict: "Verdict", pictures: Path) -> dict[str, Any]:
    from miner.pictures.comparison import before_and_after

    evidence = None
    if found := verdict.counterexample:
        stem = re.sub(r"[^\w-]+", "-", verdict.name)
        test = "from miner import load_rule\n"
        test += found.as_test(f"load_rule({target!r})")
        picture = before_and_after(found.net, found.after)
        saved = _saved(picture, pictures / f"{stem}.counterexample.svg")
        evidence = found.to_dict() | {"picture": saved, "test": test}
    return {
        "name": verdict.name,
        "passed": verdict.passed,
        "applications": verdict.applications,
        "nets": verdict.nets,
        "reason": verdict.reason,
        "counterexample": evidence,
    }


def _saved(picture: str, path: Path) -> str | None:
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(picture, encoding="utf-8")
    except OSError as error:
        typer.echo(f"{path}: {error.strerror}. Name another folder with --pictures.", err=True)
        return None
    return str(path)


def _show(verdict: "Verdict", evidence: dict[str, Any] | None, width: int) -> None:
    word = typer.style("pass", fg="green") if verdict.passed else typer.style("FAIL", fg="red")
    counts = f"{verdict.applications:>6,} applications on {verdict.nets:,} nets"
    reason = f": {verdict.reason}" if verdict.reason else ""
    typer.echo(f"{word}  {verdict.name:<{width}}  {counts}{reason}")
    if evidence:
        picture = f"\nPicture: {evidence['picture']}" if evidence["picture"] else ""
        typer.echo(f"\n{verdict.counterexample}{picture}\nA test to paste:\n")
        typer.echo(indent(evidence["test"], "    "))
