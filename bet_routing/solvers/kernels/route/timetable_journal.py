"""The timetables' part in undoing an iteration and in keeping the best plan."""

from bet_routing.solvers.kernels.runtime.jit import by_variant, inlined
from bet_routing.solvers.kernels.runtime.reference import copy_record
from bet_routing.solvers.kernels.state import State


@inlined
def _nothing(state: State, place: int, route: int) -> None:
    """The plain variant has no timetables."""


@inlined
def _save(state: State, place: int, route: int) -> None:
    if len(state.general.times.routes):
        copy_record(state.general.times.saved[place], state.general.times.routes[route])


@inlined
def _restore(state: State, place: int, route: int) -> None:
    if len(state.general.times.routes):
        copy_record(state.general.times.routes[route], state.general.times.saved[place])


@inlined
def _keep_as_best(state: State, place: int, route: int) -> None:
    times = state.general.times
    if len(times.routes) and (times.routes[route].key or times.best[place].key):
        copy_record(times.best[place], times.routes[route])


save_times = by_variant(_nothing, _save)
restore_times = by_variant(_nothing, _restore)
keep_times_as_best = by_variant(_nothing, _keep_as_best)
