"""Pictures of nets and rules, laid out by Graphviz."""
