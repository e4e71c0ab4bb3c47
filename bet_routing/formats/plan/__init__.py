"""Reads and writes plans."""
