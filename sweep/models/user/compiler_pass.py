"""Compiles a user's function so that it behaves as it does in Python.

Numba alone would read past a table, take an unset variable for 0, and truncate 10**-2. This pass
works on its intermediate form, since a function's source is not always to be had.
"""

import itertools
import math
import operator
from collections.abc import Callable
from typing import Any

import numba
import numpy as np
from numba.core import analysis, compiler, ir, ir_utils, untyped_passes
from numba.core.compiler_machinery import FunctionPass, register_pass

from kernels.jit import OPTIONS
from sweep.models.user import python_operations

_numbers = itertools.count()


def _sets(statement: Any) -> str | None:
    """Numba fills a variable that may be unset with a null, which is no setting."""
    if not isinstance(statement, ir.Assign):
        return None
    null = isinstance(statement.value, ir.Expr) and statement.value.op in ("null", "undef")
    return None if null else statement.target.name


def _reads(statement: Any) -> set[str]:
    source = statement.value if isinstance(statement, ir.Assign) else statement
    if isinstance(source, ir.Var):
        return {source.name}
    return (
        {variable.name for variable in source.list_vars()} if isinstance(source, ir.Inst) else set()
    )


def _doubtful_reads(blocks: dict[int, Any]) -> dict[int, set[str]]:
    """For each statement, by identity, the variables that it reads and some path leaves unset."""
    graph = analysis.compute_cfg_from_blocks(blocks)
    own = {label: set(map(_sets, block.body)) for label, block in blocks.items()}
    everything = set().union(*own.values())
    before = {label: set() if label == min(blocks) else everything for label in blocks}
    while True:
        later = {
            label: known.intersection(
                *(before[earlier] | own[earlier] for earlier, _ in graph.predecessors(label))
            )
            for label, known in before.items()
        }
        if later == before:
            break
        before = later
    found = {}
    for label, block in blocks.items():
        known = set(before[label])
        for statement in block.body:
            if names := {name for name in _reads(statement) & everything - known if name[0] != "$"}:
                found[id(statement)] = names
            known.add(_sets(statement))
    return found


class _Rewriter:
    def __init__(self, function: Any, has_options: bool, whole_powers: bool) -> None:
        self.function, self.has_options = function, has_options
        self.power = python_operations.whole_power if whole_powers else python_operations.power
        self.scope = function.blocks[min(function.blocks)].scope
        self.body: list[Any] = []
        self.loc = function.loc

    def held(self, value: Any, name: str = "") -> Any:
        variable = self.scope.get_or_define(name or f"$faithful{next(_numbers)}", self.loc)
        self.body.append(ir.Assign(value, variable, self.loc))
        return variable

    def call(self, function: Callable[..., Any], *arguments: Any) -> Any:
        callee = self.held(ir.Global(function.__name__, function, self.loc))
        return ir.Expr.call(callee, list(arguments), (), self.loc)

    def known(self, variable: Any) -> Any:
        """The constant, the global or the module's attribute that a variable holds."""
        found = ir_utils.guard(ir_utils.get_definition, self.function, variable)
        if isinstance(found, ir.Expr) and found.op == "getattr":
            return getattr(self.known(found.value), found.attr, None)
        return found.value if isinstance(found, ir.Const | ir.Global | ir.FreeVar) else None

    def operation(self, value: Any) -> Any:
        sides = (value.lhs, value.rhs)
        if value.fn in (operator.pow, operator.ipow):
            plain = isinstance(exponent := self.known(value.rhs), int) and 0 <= exponent <= 4
            return value if plain else self.call(self.power, *sides)
        if self.has_options and value.fn in (*python_operations.COMPARISONS, operator.contains):
            seen = (
                self.held(self.call(python_operations.compared, *pair))
                for pair in (sides, sides[::-1])
            )
            return ir.Expr.binop(value.fn, next(seen), next(seen), self.loc)
        return value

    def function_call(self, value: Any) -> Any:
        callee, arguments = self.known(value.func), list(value.args)
        value.args = arguments
        if not callable(callee) or value.kws or value.vararg or not arguments:
            return value
        converts = callee in (int, float, bool, abs, round) or isinstance(callee, np.ufunc)
        if self.has_options and converts:
            arguments[:] = [
                self.held(self.call(python_operations.plain, argument)) for argument in arguments
            ]
        if callee in (pow, math.pow) and len(arguments) == 2:
            return self.call(self.power, *arguments)
        if callee in (min, max) and len(arguments) > 1:
            pick, best = (
                python_operations.least if callee is min else python_operations.greatest,
                arguments[0],
            )
            for argument in arguments[1:]:
                best = self.held(self.call(pick, best, argument))
            return best
        domain: Any = next(
            (test for known, test in python_operations.DOMAINS.items() if known is callee), None
        )
        for argument in arguments if domain and (len(arguments) == 1 or callee is range) else ():
            self.held(self.call(python_operations.require, self.held(self.call(domain, argument))))
        return value

    def run(self) -> None:
        blocks = self.function.blocks
        doubtful = _doubtful_reads(blocks)
        watched = sorted(set().union(*doubtful.values()))
        for label, block in blocks.items():
            self.body = []
            for name in watched if label == min(blocks) else ():
                self.held(ir.Const(False, self.loc), f"{name}_is_set")
            for statement in block.body:
                self.loc = statement.loc
                for name in sorted(doubtful.get(id(statement), ())):
                    flag = ir.Var(self.scope, f"{name}_is_set", self.loc)
                    self.held(self.call(python_operations.require, flag))
                if isinstance(statement, ir.Assign) and isinstance(statement.value, ir.Expr):
                    if statement.value.op in ("binop", "inplace_binop"):
                        statement.value = self.operation(statement.value)
                    elif statement.value.op == "call":
                        statement.value = self.function_call(statement.value)
                self.body.append(statement)
                if _sets(statement) in watched:
                    self.held(ir.Const(True, self.loc), f"{_sets(statement)}_is_set")
            block.body = self.body
        self.function._definitions = ir_utils.build_definitions(blocks)


def _pipeline(has_options: bool, whole_powers: bool) -> type:
    @register_pass(mutates_CFG=False, analysis_only=False)
    class AsInPython(FunctionPass):
        _name = f"as_in_python_{has_options}_{whole_powers}"

        def __init__(self) -> None:
            super().__init__()

        def run_pass(self, state: Any) -> bool:
            _Rewriter(state.func_ir, has_options, whole_powers).run()
            return True

    class Pipeline(compiler.CompilerBase):
        def define_pipelines(self) -> Any:
            passes = compiler.DefaultPassBuilder.define_nopython_pipeline(self.state)
            passes.add_pass_after(AsInPython, untyped_passes.InlineClosureLikes)
            passes.finalize()
            return [passes]

    return Pipeline


_PIPELINES = {
    variant: _pipeline(*variant) for variant in itertools.product((False, True), repeat=2)
}


def faithfully(function: Any, has_options: bool, whole_powers: bool) -> Any:
    """A check that cannot fail is optimised away, and the rest still vectorise."""
    options: dict[str, Any] = {**OPTIONS, "error_model": "python", "no_cfunc_wrapper": True}
    return numba.njit(
        **options,
        boundscheck=True,
        forceinline=function.__name__ not in function.__code__.co_names,  # unless it calls itself
        pipeline_class=_PIPELINES[has_options, whole_powers],
    )(function)


def passes_trial() -> bool:
    """Numba alone gives 0 for 10**-2, and a number for a variable that no branch has set."""

    def trial(exponent: int) -> float:
        if exponent < 0:
            found = 10**exponent
        return found

    compiled = faithfully(trial, False, False)
    try:
        compiled(1)
    except ValueError:
        return bool(compiled(-2) == 0.01)
    return False
