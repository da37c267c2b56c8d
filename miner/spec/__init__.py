"""A miner as a value, its TOML files, and the plug-ins that they name."""
