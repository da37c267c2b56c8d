"""The first sentence of a picture, a report and a summary."""

from miner.flow import Flow


def headline(flow: Flow) -> str:
    """How many cases fit. The share is never rounded to all or to none."""
    fitting, cases = flow.fitting, flow.log.cases
    if cases == 1:
        return f"The one case {'fits' if fitting else 'does not fit'} this net."
    if fitting in (0, cases):
        return f"{'All' if fitting else 'None of the'} {cases:,} cases fit this net."
    share = 100 * fitting / cases
    percent = "over 99%" if share > 99 else "under 1%" if share < 1 else f"{share:.0f}%"
    return f"{fitting:,} of {cases:,} cases ({percent}) fit{'s' * (fitting == 1)} this net."
