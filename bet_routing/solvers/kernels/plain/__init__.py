"""Prices and changes the routes of the paper's kind of day, each insertion in constant time."""
