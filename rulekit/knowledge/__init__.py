"""What is known about a process, as constraints that every run of a net must obey."""
