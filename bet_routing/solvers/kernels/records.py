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


def layout(**fields: Any) -> np.dtype[Any]:
    """A record type."""
    return np.dtype(list(fields.items()), align=True)


def record(dtype: np.dtype[Any], **values: Any) -> Record:
    """A single record, which kernels can change in place."""
    single = np.zeros(1, dtype)[0]
    for name, value in values.items():
        single[name] = value
    return single
