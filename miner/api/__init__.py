"""What a program calls: `discover`, `improve`, `Workbench`, and the `Result` that they give."""
