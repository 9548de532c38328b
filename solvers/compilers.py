"""Two ways to compile, for njit's `pipeline_class`, that leave out work which numba would waste.

numba links every function with all that it calls, optimises it and makes machine code of it, and then does the same
again inside each caller. Here that is done once, in the function that Python calls.
This leans on numba's inner workings: tests/solvers/test_compiled.py shows whether a new release still allows it.
"""

from typing import Any

from llvmlite import binding, ir
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler

_ENVIRONMENT_PREFIX = "_ZN08NumbaEnv"
_SPEED_LEVEL = 3


class InnerCompiler(Compiler):
    """For a function that only `InnerCompiler`'s and `KernelCompiler`'s functions call."""

    def __init__(self, typing_context: Any, target_context: Any, _library: Any, *rest: Any) -> None:
        super().__init__(typing_context, target_context, _InnerLibrary(target_context.codegen(), "inner"), *rest)


class KernelCompiler(Compiler):
    def __init__(self, typing_context: Any, target_context: Any, _library: Any, *rest: Any) -> None:
        library = _KernelLibrary(target_context.codegen(), "kernel")
        library.enable_object_caching()
        super().__init__(typing_context, target_context, library, *rest)


class _Library(JITCodeLibrary):
    def _optimize_functions(self, module: Any) -> None:
        module.data_layout = self._codegen._data_layout


class _InnerLibrary(_Library):
    def finalize(self) -> None:
        """The engine gets only the variables in which numba then stores each function's environment."""
        self._finalize_dynamic_globals()
        stub = self._codegen._create_empty_module(self.name)
        for variable in self._final_module.global_variables:
            if variable.name.startswith(_ENVIRONMENT_PREFIX):
                environment = ir.GlobalVariable(stub, ir.IntType(8).as_pointer(), variable.name)
                environment.linkage = "common"
                environment.initializer = environment.value_type(None)
        self._codegen._add_module(binding.parse_assembly(str(stub)))
        self._finalized = True

    def get_pointer_to_function(self, _name: str) -> int:
        self._ensure_finalized()
        return 0


class _KernelLibrary(_Library):
    def finalize(self) -> None:
        # The linker takes only what is already called for, so each caller must come before those it calls.
        found: list[Any] = []
        _gather_callees(self._linking_libraries, found)
        self._linking_libraries[:] = found[::-1]
        super().finalize()

    def _optimize_final_module(self) -> None:
        """Most loops run once or twice. Unrolled or vectorised, they take longer to compile and to run."""
        for function in self._final_module.functions:
            if function.linkage == binding.Linkage.linkonce_odr:
                function.linkage = binding.Linkage.internal
        options = binding.create_pipeline_tuning_options(speed_level=_SPEED_LEVEL)
        options.loop_unrolling = False
        options.loop_vectorization = False
        options.slp_vectorization = False
        builder = binding.create_pass_builder(self._codegen._tm, options)
        builder.getModulePassManager().run(self._final_module, builder)


def _gather_callees(libraries: list[Any], found: list[Any]) -> None:
    """Adds each library once, after all that it calls."""
    for library in libraries:
        if library not in found:
            if isinstance(library, _InnerLibrary):
                _gather_callees([each for each in library._linking_libraries if each is not library], found)
            found.append(library)
