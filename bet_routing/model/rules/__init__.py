"""Verifies a given schedule, with a file for each rule."""
