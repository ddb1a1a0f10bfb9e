"""The programs of nav.mod, track.mod and swap.mod in CasADi, ordered by stage as Fatrop requires."""

import itertools
import math
from collections.abc import Callable, Iterator
from typing import Any

import casadi
from casadi import DM, SX, cos, sin, sumsqr, vertcat

Table = dict[str, Any]
Program = tuple[Table, Table, Callable[[list[float]], Table]]
# An expression and its bounds. A variable's row ends with its first guess.
Row = tuple[Any, ...]

STAGES, DT = 30, 0.1
MASS, GRAVITY, ARM, DRAG = 1.2, 9.81, 0.16, 0.1
INERTIA, ROTOR_INERTIA = DM([0.0123, 0.0123, 0.0224]), 2.7e-5
THRUST, TORQUE = 1.076e-5, 1.632e-7
HOVER = math.sqrt(MASS * GRAVITY / (4 * THRUST))
AT_REST = DM([1, 0, 0, 0, 0, 0, 0, 0, 0, 0])
PILLARS = {(1, 1): 0.5, (1, 3): 0.5, (3, 1): 0.5, (3, 3): 0.75}
# Along x and along y: centre, swing, frequency and shift.
OBSTACLES: list[list[tuple[float, ...]]] = [
    [(3, 1, 0.3, 0), (3, 0.5, 0.5, 0)],
    [(-3, 0.5, 0.4, 1), (2, 1, 0.3, 0.5)],
    [(0, 0.8, 0.5, 0.5), (-3, 0.8, 0.4, 1)],
]


def euler_step(state: SX, rotors: SX) -> SX:
    scalar, vector, velocity, rates = state[3], state[4:7], state[7:10], state[10:13]
    a, b, c = vector[0], vector[1], vector[2]
    down = vertcat(2 * (scalar * b + a * c), 2 * (b * c - scalar * a), scalar**2 - a**2 - b**2 + c**2)
    force = -DRAG * velocity * casadi.fabs(velocity) - THRUST * sumsqr(rotors) * down

    def signed(*signs: int) -> SX:
        return casadi.dot(DM(signs), rotors**2)

    spin = ROTOR_INERTIA * casadi.dot(DM([1, -1, 1, -1]), rotors)
    p, q, r = rates[0], rates[1], rates[2]
    moment = vertcat(
        (INERTIA[1] - INERTIA[2]) * q * r - spin * q + ARM * THRUST * signed(1, -1, -1, 1),
        (INERTIA[2] - INERTIA[0]) * p * r + spin * p + ARM * THRUST * signed(1, 1, -1, -1),
        (INERTIA[0] - INERTIA[1]) * p * q + TORQUE * signed(-1, 1, -1, 1),
    )
    turn = vertcat(-casadi.dot(vector, rates), scalar * rates + casadi.cross(vector, rates)) / 2
    return state + DT * vertcat(velocity, turn, force / MASS + DM([0, 0, GRAVITY]), moment / INERTIA)


def path_constraints(family: str, stage: int, states: list[SX]) -> Iterator[Row]:
    """Yields (body, lower, upper)."""
    time, first = stage * DT, states[0]
    if family == "track":
        yield sumsqr(first[3:7]), 0.5, 1.5
        for axes in OBSTACLES:
            place = [centre + swing * math.sin(frequency * time + shift) for centre, swing, frequency, shift in axes]
            yield sumsqr(first[:2] - DM(place)) - 1, 0, math.inf
    elif stage == STAGES - 1:
        return
    elif family == "nav":
        for pillar, radius in PILLARS.items():
            yield sumsqr(first[:2] - DM(pillar)) - (radius + 0.2) ** 2 * (1 + 0.1 * time), 0, math.inf
    else:
        for one, other in itertools.combinations(states, 2):
            yield sumsqr(one[:3] - other[:3]) - 1, 0, math.inf


def stage_cost(family: str, size: float, stage: int, quadrotor: int, state: SX, phase: SX) -> SX:
    position, velocity, rates = state[:3], state[7:10], state[10:13]
    if family == "swap":
        # Written as in swap.mod: the rounding of the targets is what breaks the problem's symmetry.
        angle = 2 * math.pi * quadrotor / size + math.pi
        target = DM([3 * math.cos(angle), 3 * math.sin(angle), 0])
        return sumsqr(position - target) + 0.1 * sumsqr(velocity) + sumsqr(rates)
    if family == "track":
        s = phase + size * stage * DT
        position = position - vertcat(4 * cos(s), 4 * sin(s), 2 * cos(2 * s))
        velocity = velocity - 4 * size * vertcat(-sin(s), cos(s), -sin(2 * s))
    return sumsqr(position) + sumsqr(velocity) + sumsqr(rates)


def scenario_program(name: str) -> Program:
    """Returns the functions, the bounds, and what gives an instance's arguments."""
    family, size = name.split("-")[0], float(name.split("-")[1])
    starts = [SX.sym("start", 3) for _ in range(int(size) if family == "swap" else 1)]
    phase = SX.sym("phase")
    limits = DM(([5, 5, 1.5] if family == "swap" else [10, 10, 10]) + [math.inf] * 4 + [10] * 6)
    states = [[SX.sym("state", 13) for _ in starts] for _ in range(STAGES)]

    variables: list[Row] = []
    constraints: list[Row] = []
    cost = 0
    for stage, now in enumerate(states):
        progress = 0 if family == "swap" else stage / (STAGES - 1)
        for quadrotor, (state, start) in enumerate(zip(now, starts, strict=True)):
            variables.append((state, -limits, limits, vertcat(start + progress * (DM([0, 0, -2]) - start), AT_REST)))
            cost += stage_cost(family, size, stage, quadrotor, state, phase)
        for state, following in zip(now, states[stage + 1] if stage + 1 < STAGES else [], strict=False):
            rotors = SX.sym("rotors", 4)
            variables.append((rotors, 75, 925, DM([HOVER] * 4)))
            constraints.append((following - euler_step(state, rotors), 0, 0))
        if stage == 0:
            constraints += [(state - vertcat(start, AT_REST), 0, 0) for state, start in zip(now, starts, strict=True)]
        constraints += path_constraints(family, stage, now)

    def stacked(rows: list[Row], column: int) -> SX:
        return vertcat(*(row[column] for row in rows))

    def side(rows: list[Row], column: int) -> DM:
        return vertcat(*(DM.zeros(row[0].numel()) + row[column] for row in rows))

    parameters = vertcat(*starts, phase)
    guess = casadi.Function("guess", [parameters], [stacked(variables, 3)])
    functions = {"x": stacked(variables, 0), "p": parameters, "f": cost, "g": stacked(constraints, 0)}
    bounds = {
        "lbx": side(variables, 1),
        "ubx": side(variables, 2),
        "lbg": side(constraints, 1),
        "ubg": side(constraints, 2),
    }
    return functions, bounds, lambda instance: {"p": instance, "x0": guess(instance)}
