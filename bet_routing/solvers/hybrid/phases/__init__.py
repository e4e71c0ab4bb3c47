"""The stages of a run, each of which tells the workers what to do."""
