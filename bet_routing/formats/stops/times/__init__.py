"""Settles what the times and dates of a stops file mean."""
