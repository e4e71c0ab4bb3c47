"""A file for each rule. Its `check` looks at one route, or at all routes together."""
