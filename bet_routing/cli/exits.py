"""Exit codes."""

DONE = 0
OUTSIDE_FAILURE = 1  # a service or the disk
BAD_INPUT = 2
INCOMPLETE = 3  # the plan was written, but leaves orders unserved or breaks a rule
INTERRUPTED = 130
