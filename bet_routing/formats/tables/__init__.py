"""Reading and writing tables, and the words, numbers and times in their cells."""
