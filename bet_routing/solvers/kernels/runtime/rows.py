"""Named tuples of numbers, each stored whole in a row of an array."""

from typing import Any

import numba
import numpy as np
from numba.extending import intrinsic


class Rows:
    """In a kernel, `get(rows, i)` and `put(rows, i, value)` work on tuples like the example."""

    def __init__(self, example: tuple[Any, ...]) -> None:
        kind, self._width = numba.typeof(example), _numbers_in(example)

        def pointer(context: Any, builder: Any, rows: Any, arguments: Any) -> Any:
            first = context.make_array(rows)(context, builder, arguments[0]).data
            offset = builder.mul(arguments[1], arguments[1].type(self._width))
            return builder.bitcast(
                builder.gep(first, [offset]), context.get_value_type(kind).as_pointer()
            )

        def get(_: Any, rows: Any, index: Any) -> Any:
            def emit(context: Any, builder: Any, __: Any, arguments: Any) -> Any:
                return builder.load(pointer(context, builder, rows, arguments))

            return kind(rows, numba.intp), emit

        def put(_: Any, rows: Any, index: Any, value: Any) -> Any:
            def emit(context: Any, builder: Any, __: Any, arguments: Any) -> Any:
                builder.store(arguments[2], pointer(context, builder, rows, arguments))
                return context.get_dummy_value()

            return numba.void(rows, numba.intp, kind), emit

        self.get, self.put = intrinsic(get), intrinsic(put)

    def zeros(self, count: int) -> Any:
        """An array with room for so many."""
        return np.zeros((count, self._width))


def _numbers_in(value: Any) -> int:
    return sum(map(_numbers_in, value)) if isinstance(value, tuple) else 1
