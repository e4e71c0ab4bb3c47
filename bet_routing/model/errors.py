"""Faults that the user can mend."""

from collections.abc import Iterable


class InputError(ValueError):
    """Bad input. `faults` holds one sentence each: where it is, what is wrong, and the remedy."""

    def __init__(self, faults: str | Iterable[str]) -> None:
        self.faults = (faults,) if isinstance(faults, str) else tuple(faults)
        super().__init__(self.faults)

    def __reduce__(self) -> tuple[type, tuple[tuple[str, ...]]]:
        return type(self), (self.faults,)

    def __str__(self) -> str:
        return "\n".join(self.faults)


class UnsupportedError(InputError):
    """The chosen solver cannot honour a rule of this day, or the day is too large for it."""
