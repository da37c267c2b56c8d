"""Numba's compiler, less what the kernels do not need. That nearly halves its time.

Numba optimises each function and makes machine code for it, and then does both again for each
caller. Here only an entry, which Python calls, is optimised and built, with all that it calls.
"""

from types import SimpleNamespace
from typing import Any

import numba
from numba.core import typed_passes, untyped_passes
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import CompilerBase, DefaultPassBuilder

_NEEDLESS = (
    untyped_passes.WithLifting,
    untyped_passes.InlineClosureLikes,
    untyped_passes.InlineInlinables,
    typed_passes.InlineOverloads,
    typed_passes.NopythonRewrites,
)
"""The passes for `with`, closures, comprehensions and array expressions, which no kernel has."""


class _EntryCode(JITCodeLibrary):  # type: ignore[misc]
    def _optimize_final_module(self) -> None:
        """Without numba's first round, which serves to prune reference counts."""
        passes, builder = self._codegen._module_pass_manager(
            loop_vectorize=False, slp_vectorize=False
        )
        passes.run(self._final_module, builder)


class _InnerCode(JITCodeLibrary):  # type: ignore[misc]
    """Code that is only ever linked into its callers."""

    codegen = SimpleNamespace(set_env=lambda name, environment: None)

    def _optimize_final_module(self) -> None:
        pass

    def _finalize_final_module(self) -> None:
        self._finalize_dynamic_globals()
        self._finalized = True


class _Arguments(tuple[Any, ...]):
    def __str__(self) -> str:
        """Numba spells them out for each pass, and the workspace's type fills pages."""
        return "(...)"


class _Compiler(CompilerBase):  # type: ignore[misc]
    def define_pipelines(self) -> list[Any]:
        state = self.state
        state.args = _Arguments(state.args)
        code = _InnerCode if state.flags.no_cpython_wrapper else _EntryCode
        state.library = code(state.targetctx.codegen(), state.func_id.func_qualname)
        state.library.enable_object_caching()
        pipeline = DefaultPassBuilder.define_nopython_pipeline(state)
        pipeline.passes = [step for step in pipeline.passes if step[0] not in _NEEDLESS]
        pipeline.finalize()
        return [pipeline]


def jit(function: Any, **options: Any) -> Any:
    """Numba's dispatcher for a function that allocates nothing, and so counts no references."""
    options |= {"_nrt": False, "no_cfunc_wrapper": True, "pipeline_class": _Compiler}
    return numba.njit(**options)(function)
