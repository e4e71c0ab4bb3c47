"""Arrays whose indices never count from the end.

Numba tests every signed index for being negative, which lengthens each step along a route by half.
"""

import operator
from typing import Any

from numba import types
from numba.core.datamodel.models import ArrayModel
from numba.extending import lower_builtin, register_model


class Unwrapped(types.Array):  # type: ignore[misc]
    """The Numba type of such an array, which `by_reference` gives to all that it holds."""

    def __init__(self, plain: Any) -> None:
        super().__init__(plain.dtype, plain.ndim, plain.layout, name=f"Unwrapped({plain.name})")
        self.plain = plain

    @property
    def key(self) -> Any:
        """What Numba tells types apart by."""
        return Unwrapped, self.plain


def _unsigned(index: Any) -> Any:
    if isinstance(index, types.BaseTuple):
        return types.UniTuple(types.uintp, len(index))
    return types.uintp


def _delegate(operation: Any, *kinds: Any) -> None:
    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        array, index, *others = signature.args
        plain = signature.return_type(array.plain, _unsigned(index), *others)
        place = context.cast(builder, values[1], index, _unsigned(index))
        return context.get_function(operation, plain)(builder, (values[0], place, *values[2:]))

    lower_builtin(operation, Unwrapped, *kinds)(emit)


register_model(Unwrapped)(ArrayModel)
for _index in (types.Integer, types.BaseTuple):
    _delegate(operator.getitem, _index)
    _delegate(operator.setitem, _index, types.Any)
