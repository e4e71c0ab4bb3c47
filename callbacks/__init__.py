"""Integer tables for the OR-Tools routing model: arrays in, so that its search calls no Python."""
