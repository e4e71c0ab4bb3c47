import numba

from bet_routing.solvers.kernels.runtime.jit import inlined, kernel, prepare
from bet_routing.solvers.run import Run


def test_a_kernel_is_compiled_once_and_not_inlined_with_its_caller():
    """Either fault multiplies the time of the first compile."""

    @kernel
    def double(number):
        return 2 * number

    @inlined
    def middle(number):
        return double(number) + double(1) + double(numba.int32(number))

    notices = []
    outer = numba.njit(lambda number: middle(number))
    for _ in range(2):
        (compiled,) = prepare(Run(on_notice=notices.append), (outer, (0,)))
    assert compiled(5) == 22
    assert len(notices) == 1
    assert [result.fndesc.inline for result in double.dispatcher.overloads.values()] == [False]
