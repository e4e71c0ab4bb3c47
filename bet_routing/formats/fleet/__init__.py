"""Reads fleet.toml."""
