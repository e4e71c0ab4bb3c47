"""The dispatcher's board: a day's files in a browser. It holds no rule of its own."""
