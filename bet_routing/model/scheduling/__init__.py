"""Chooses how a sequence of visits is driven: its charging stops, amounts and times."""
