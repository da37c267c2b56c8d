"""The search over outlines: where the alignments put an activity, and what they say to mend."""
