"""Who hears how the making of matrices goes."""

from collections.abc import Callable
from typing import NamedTuple

from matrix_builder.router import OnNotice, ignore


class Listener(NamedTuple):
    """Callbacks for news, for things to mend, and for (step, done, total)."""

    on_notice: OnNotice = ignore
    on_warning: OnNotice = ignore
    on_progress: Callable[[str, int, int], None] = ignore
