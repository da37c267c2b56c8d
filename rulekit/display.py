"""How values show themselves in a notebook.

This package draws nothing. It asks whoever offers a painter in the entry-point group
`synthminer.picture`, as `miner` does.
"""


def picture(kind: str, value: object) -> str | None:
    """The value as SVG; None, and so plain text in a notebook, if nobody paints its kind."""
    from importlib.metadata import entry_points  # slow to import

    for painter in entry_points(group="synthminer.picture", name=kind):
        return str(painter.load()(value))
    return None
