"""The vocabulary of synthesis: nets, logs, rules and scores."""
