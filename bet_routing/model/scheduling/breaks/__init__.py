"""Places the departure, the breaks and the waits of a route whose charges are known.

The kernels compile these same files, so they keep to what Numba can compile: plain functions,
numbers and named tuples, with no list that grows and no `_replace`.
"""
