"""The moves of the search, which take orders out of routes and insert them again."""
