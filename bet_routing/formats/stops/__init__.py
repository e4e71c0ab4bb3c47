"""Reads a stops file into sites."""
