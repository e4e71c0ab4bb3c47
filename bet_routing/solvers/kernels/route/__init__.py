"""Prices, changes and restores the routes of a plan."""
