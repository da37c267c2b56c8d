"""The compiled loops that align a log with an outline, count its bits and tune its steps."""
