"""Rules, the combinators that make patterns of them, and derivations."""
