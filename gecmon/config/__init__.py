"""Settings. One schema drives validation and the sample config.toml."""
