"""The threads that run the compiled search, and the budget that they share."""
