"""Drives a given schedule and names the rules that it breaks. It chooses nothing."""
