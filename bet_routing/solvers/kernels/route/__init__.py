"""What routes have in common on every kind of day: their links, penalties, ranking and journal."""
