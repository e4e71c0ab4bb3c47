"""Decides which column of a stops file holds what, and says which are not read."""
