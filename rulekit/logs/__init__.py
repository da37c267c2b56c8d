"""Event logs as variants, with their projections and relations."""

from rulekit.logs.log import Log, Trace

__all__ = ["Log", "Trace"]
