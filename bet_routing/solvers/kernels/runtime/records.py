"""Arrays with named fields, which are all the memory that kernels have."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Record = Any
"""One element of `Records`. Kernels write `record.field`, Python writes `record["field"]`."""

Records = NDArray[Any]
Floats = NDArray[np.float64]
Indices = NDArray[np.int32]

NONE = -1
"""In place of an index."""

SLACK = 1e-9
"""Rounding forgiven at a limit; the evaluator forgives more."""

_LINE_BYTES = 64


def layout(**fields: Any) -> np.dtype[Any]:
    """A record type."""
    return np.dtype(list(fields.items()), align=True)


def record(dtype: np.dtype[Any], **values: Any) -> Record:
    """A single record, which kernels can change in place."""
    single = np.zeros(1, dtype)[0]
    for name, value in values.items():
        single[name] = value
    return single


def aligned_zeros(count: int, dtype: np.dtype[Any]) -> Records:
    """Records that start on a cache line, so that each touches as few lines as it can."""
    size = count * dtype.itemsize
    raw = np.zeros(size + _LINE_BYTES, np.uint8)
    return raw[-raw.ctypes.data % _LINE_BYTES :][:size].view(dtype)
