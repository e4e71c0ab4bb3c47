"""Reads the distances and durations between the sites."""
