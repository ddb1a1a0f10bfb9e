"""A nonlinear program as the peers take it."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import casadi
from casadi import DM, SX, vertcat

Table = dict[str, Any]
# An expression and its bounds. A variable's row ends with its first guess.
Row = tuple[Any, ...]


@dataclass(frozen=True)
class Loop:
    """What a closed loop adds to its program."""

    # The next step's start, from an answer.
    shift: Callable[[Table], Table]
    # Where the first controls are among the variables.
    controls: slice


@dataclass(frozen=True)
class Program:
    functions: Table
    bounds: Table
    # The first guess, from the parameters.
    guess: Callable[[list[float]], Any]
    # By solver.
    options: dict[str, Table] = field(default_factory=dict)
    loop: Loop | None = None
    # Whether compiled code may use fused multiply-adds, and so round otherwise than the interpreter.
    may_fuse: bool = True


def program_of(parameters: SX, cost: SX, variables: list[Row], constraints: list[Row]) -> Program:
    def stacked(rows: list[Row], column: int) -> SX:
        return vertcat(*(row[column] for row in rows))

    def side(rows: list[Row], column: int) -> DM:
        return vertcat(*(DM.zeros(row[0].numel()) + row[column] for row in rows))

    functions = {"x": stacked(variables, 0), "p": parameters, "f": cost, "g": stacked(constraints, 0)}
    bounds = {
        "lbx": side(variables, 1),
        "ubx": side(variables, 2),
        "lbg": side(constraints, 1),
        "ubg": side(constraints, 2),
    }
    return Program(functions, bounds, casadi.Function("guess", [parameters], [stacked(variables, 3)]))


def file_program(path: str) -> Program:
    model = casadi.NlpBuilder()
    model.import_nl(path)
    functions = {"x": vertcat(*model.x), "f": model.f, "g": vertcat(*model.g)}
    bounds = {"lbx": model.x_lb, "ubx": model.x_ub, "lbg": model.g_lb, "ubg": model.g_ub}
    return Program(functions, bounds, lambda _: model.x_init, {"ipopt": {"max_iter": 3000}})
