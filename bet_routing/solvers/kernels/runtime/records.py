"""Records with named fields, which are all the memory that kernels have."""

from collections.abc import Iterator
from typing import TYPE_CHECKING, Annotated, Any, ClassVar, Generic, Self, TypeVar, cast, overload

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Indices = NDArray[np.int32]

Int16 = Annotated[int, "i2"]
Int32 = Annotated[int, "i4"]
Bits = Annotated[np.uint64, "u8"]

NONE = -1
"""Stands in place of an index where there is none."""

SLACK = 1e-9
"""How far a kernel lets rounding pass a limit. The evaluator allows more, so it agrees."""

_FORMATS = {float: "f8", int: "i8", bool: "?"}
_LINE_BYTES = 64

Item = TypeVar("Item", bound="Record")


class Record:
    """Describes a NumPy record. A subclass lists its fields as a dataclass would.

    No instance of a subclass ever exists: `new` and `zeros` return NumPy's own objects, and the
    class gives them a name and lets mypy check their fields. Kernels write `node.next`, and plain
    Python writes `node["next"]`.
    """

    dtype: ClassVar[np.dtype[Any]]

    def __init_subclass__(cls) -> None:
        hints = cls.__annotations__.items()
        fields = [(name, _FORMATS.get(hint) or hint.__metadata__[0]) for name, hint in hints]
        cls.dtype = np.dtype(fields, align=True)

    @classmethod
    def new(cls, **values: Any) -> Self:
        """One record, which kernels can change in place. Fields that are not given are 0."""
        single = np.zeros(1, cls.dtype)[0]
        for name, value in values.items():
            single[name] = value
        return cast(Self, single)

    @classmethod
    def zeros(cls, *shape: int) -> "Records[Self]":
        """An array of these records."""
        return cast("Records[Self]", aligned_zeros(cls.dtype, *shape))

    if TYPE_CHECKING:

        def __getitem__(self, field: str) -> Any: ...
        def __setitem__(self, field: str, value: Any) -> None: ...
        def item(self) -> tuple[Any, ...]: ...


class Records(np.ndarray[Any, Any], Generic[Item]):
    """The type of a NumPy array of one kind of record. It too is only a description."""

    if TYPE_CHECKING:

        @overload  # type: ignore[override]
        def __getitem__(self, key: int) -> Item: ...
        @overload
        def __getitem__(self, key: Any) -> Any: ...
        def __getitem__(self, key: Any) -> Any: ...
        def __iter__(self) -> Iterator[Item]: ...  # type: ignore[override]
        def __setitem__(self, key: Any, value: Any) -> None: ...


def record_like(described: type) -> type[Record]:
    """A record with the fields of a dataclass of numbers."""
    return type(described.__name__, (Record,), {"__annotations__": described.__annotations__})


def aligned_zeros(dtype: np.dtype[Any], *shape: int) -> NDArray[Any]:
    """An array that starts on a cache line, so that each item touches as few lines as it can."""
    size = int(np.prod(shape)) * dtype.itemsize
    raw = np.zeros(size + _LINE_BYTES, np.uint8)
    return raw[-raw.ctypes.data % _LINE_BYTES :][:size].view(dtype).reshape(shape)
