"""Compiled route state, insertion and charging, shared by `alns` and `hybrid`."""
