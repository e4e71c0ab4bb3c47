"""Turns what is left of a day into a day of its own, and joins its routes to the past."""
