"""A Numba pipeline that leaves optimising and machine code to the entry kernel.

Numba does both for every function together with all that it calls, so a deep tree of short
functions is compiled many times over: minutes, for the search. This uses Numba's internals,
which is why `pyproject.toml` names the versions that it was tested with.
"""

from typing import Any

from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler


class _Unbuilt:
    """Stands in for the code generator, which has no code to attach an environment to."""

    def __init__(self, codegen: Any) -> None:
        self._codegen = codegen

    def __getattr__(self, name: str) -> Any:
        return getattr(self._codegen, name)

    def set_env(self, name: str, environment: Any) -> None:
        pass


class _LinkOnly(JITCodeLibrary):  # type: ignore[misc]
    @property
    def codegen(self) -> _Unbuilt:
        return _Unbuilt(self._codegen)

    def _optimize_final_module(self) -> None:
        pass

    def _finalize_final_module(self) -> None:
        self._finalized = True

    def get_pointer_to_function(self, name: str) -> int:
        return 0


class DeferredCompiler(Compiler):  # type: ignore[misc]
    """Compiles a function as far as LLVM's intermediate code."""

    def compile_extra(self, function: Any) -> Any:
        """Numba's entry point for a Python function."""
        self.state.library = _LinkOnly(self.state.targetctx.codegen(), function.__qualname__)
        return super().compile_extra(function)
