"""Collects the routes of good plans, for set partitioning to choose among."""
