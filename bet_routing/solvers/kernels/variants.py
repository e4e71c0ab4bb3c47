"""The two variants of the kernels, and the functions in which they differ.

The paper's kind of day gets the plain variant, which is quicker. A day with any other rule gets
the general one. All code that uses the functions here is compiled once for each variant.
"""

import numpy as np

from bet_routing.model import Day
from bet_routing.solvers.kernels.general import routes as general
from bet_routing.solvers.kernels.general.memory import new_general_state
from bet_routing.solvers.kernels.general.packing import pack_general
from bet_routing.solvers.kernels.plain import routes as plain
from bet_routing.solvers.kernels.problem import Problem, pack
from bet_routing.solvers.kernels.route.links import depot_of, take_out
from bet_routing.solvers.kernels.runtime.jit import by_variant, kernel
from bet_routing.solvers.kernels.state import State, new_state
from bet_routing.solvers.support import unsupported

put_in = by_variant(plain.put_in, general.put_in)
reprice = by_variant(plain.reprice, general.reprice)


def pack_for_variant(day: Day) -> Problem:
    """The day, packed for the quickest variant that knows all its rules."""
    return pack_general(day) if unsupported(day, "plain kernels") else pack(day)


def new_state_for_variant(problem: Problem, seed: np.random.SeedSequence) -> State:
    """A state for `loading.load` to fill."""
    state = new_state(problem, seed)
    return state._replace(general=new_general_state(problem, state)) if problem.general else state


@kernel
def empty(problem: Problem, state: State, route: int) -> None:
    """Move all of a route's orders to `pending`."""
    depot = depot_of(problem, route)
    while state.nodes[depot].next != depot:
        take_out(problem, state, state.nodes[depot].next)
    reprice(problem, state, route)
