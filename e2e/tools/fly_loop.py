"""The controller of fly.mod in CasADi, solved by IPOPT in closed loop from states that it is given.

Reads a list of flights as JSON, each a list of steps: the state, then the target's x and y.
Prints the first controls, the iterations and the processor time of every step.
"""

import json
import math
import sys
import time
from typing import Any

import casadi
import numpy as np
from casadi import DM, SX, sumsqr, vertcat

STAGES, DT, MARGIN = 20, 0.1, 0.25
MASS, GRAVITY, ARM, DRAG = 1.2, 9.81, 0.16, 0.1
INERTIA = DM([0.0123, 0.0123, 0.0224])
THRUST, TORQUE = 1.076e-5, 1.632e-7
HOVER = math.sqrt(MASS * GRAVITY / (4 * THRUST))
PILLARS = {(1, 1): 0.5, (1, 3): 0.5, (3, 1): 0.5, (3, 3): 0.75}
MOVES = STAGES - 1
# The stages and the width of each block of the variables, and of the constraints.
VARIABLES = [(STAGES, 13), (MOVES, 4), (MOVES, 1)]
CONSTRAINTS = [(1, 13), (MOVES, 13), (MOVES, len(PILLARS))]
PUSHES = {f"warm_start_{kind}_push": 1e-6 for kind in ("bound", "slack_bound", "mult_bound")}
OPTIONS = {"warm_start_init_point": "yes", "mu_init": 1e-6, "max_iter": 100, "honor_original_bounds": "yes", **PUSHES}


def rates(state: SX, rotors: SX) -> SX:
    scalar, vector, velocity, spin = state[3], state[4:7], state[7:10], state[10:13]
    a, b, c = vector[0], vector[1], vector[2]
    down = vertcat(2 * (scalar * b + a * c), 2 * (b * c - scalar * a), scalar**2 - a**2 - b**2 + c**2)
    force = -THRUST * sumsqr(rotors) * down - DRAG * velocity * casadi.sqrt(velocity**2 + 0.01)
    mixer = DM([[1, -1, -1, 1], [1, 1, -1, -1], [-1, 1, -1, 1]])
    torque = DM([ARM * THRUST, ARM * THRUST, TORQUE]) * (mixer @ rotors**2)
    turn = vertcat(-casadi.dot(vector, spin), scalar * spin + casadi.cross(vector, spin)) / 2
    twist = (torque - casadi.cross(spin, INERTIA * spin)) / INERTIA
    return vertcat(velocity, turn, force / MASS + DM([0, 0, GRAVITY]), twist)


def make_solver() -> casadi.Function:
    x, u, breach = (SX.sym("v", width, stages) for stages, width in VARIABLES)
    given = SX.sym("given", 15)
    cost = sumsqr((u - HOVER) / 50) + 300 * casadi.sum2(breach)
    for k in range(STAGES):
        cost += 4 * casadi.sqrt(1 + sumsqr(x[:2, k] - given[13:])) + 4 * x[2, k] ** 2
        cost += 10 * sumsqr(x[4:7, k]) + 0.5 * sumsqr(x[7:10, k]) + 0.2 * sumsqr(x[10:, k])
    motion = [x[:, k + 1] - x[:, k] - DT * rates(x[:, k], u[:, k]) for k in range(MOVES)]
    clear = [
        sumsqr(x[:2, k + 1] - DM(pillar)) - (radius + MARGIN) ** 2 + breach[k]
        for k in range(MOVES)
        for pillar, radius in PILLARS.items()
    ]
    program = {
        "x": vertcat(*(casadi.vec(block) for block in (x, u, breach))),
        "p": given,
        "f": cost,
        "g": vertcat(x[:, 0] - given[:13], *motion, *clear),
    }
    quiet = {"print_level": 0, "sb": "yes"}
    settings = {"print_time": False, "calc_lam_p": False, "ipopt": {**OPTIONS, **quiet}}
    return casadi.nlpsol("fly", "ipopt", program, settings)


def filled(blocks: list[tuple[int, int]], *values: Any) -> Any:
    return np.concatenate([np.broadcast_to(value, block).ravel() for block, value in zip(blocks, values, strict=True)])


def shifted(blocks: list[tuple[int, int]], values: DM) -> Any:
    parts = np.split(values.full().ravel(), np.cumsum([stages * width for stages, width in blocks])[:-1])
    moved = [np.concatenate([part[width:], part[-width:]]) for part, (_, width) in zip(parts, blocks, strict=True)]
    return np.concatenate(moved)


def fly(solver: casadi.Function, steps: list[list[float]]) -> list[dict[str, Any]]:
    bounds = {
        "lbx": DM(filled(VARIABLES, -math.inf, 75, 0)),
        "ubx": DM(filled(VARIABLES, math.inf, 925, math.inf)),
        "lbg": DM(0),
        "ubg": DM(filled(CONSTRAINTS, 0, 0, math.inf)),
    }
    start = {"x0": filled(VARIABLES, steps[0][:13], HOVER, 0)}
    outcomes = []
    for given in steps:
        arguments = {name: DM(value) for name, value in {"p": given, **start}.items()}
        began = time.process_time()
        answer = solver(**bounds, **arguments)
        cpu = time.process_time() - began
        stats = solver.stats()
        controls = answer["x"][13 * STAGES : 13 * STAGES + 4].elements()
        outcomes.append(
            {"solved": stats["success"], "iterations": stats["iter_count"], "controls": controls, "cpu": cpu}
        )
        start = {
            "x0": shifted(VARIABLES, answer["x"]),
            "lam_x0": shifted(VARIABLES, answer["lam_x"]),
            "lam_g0": shifted(CONSTRAINTS, answer["lam_g"]),
        }
    return outcomes


def main() -> None:
    solver = make_solver()
    flights = json.load(sys.stdin)
    fly(solver, flights[0][:1])  # The first solve also pays for loading and allocating.
    print(json.dumps([fly(solver, steps) for steps in flights]))


main()
