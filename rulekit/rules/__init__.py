"""What a rule is: its hooks, its matches, its promises, and the ways to combine rules."""
