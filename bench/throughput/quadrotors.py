"""The programs of nav.mod, nav-rk4.mod, track.mod and swap.mod in CasADi, ordered by stage as Fatrop requires."""

import dataclasses
import itertools
import math
from collections.abc import Callable, Iterator

import casadi
from casadi import DM, SX, cos, sin, sumsqr, vertcat
from programs import Program, Row, program_of

STAGES, DT = 30, 0.1
MASS, GRAVITY, ARM, DRAG = 1.2, 9.81, 0.16, 0.1
INERTIA = DM([0.0123, 0.0123, 0.0224])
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


def rate(state: SX, rotors: SX, magnitude: Callable[[SX], SX] = casadi.fabs, rotor_inertia: float = 2.7e-5) -> SX:
    """The state's rate of change. Drag is the velocity times its `magnitude`."""
    scalar, vector, velocity, rates = state[3], state[4:7], state[7:10], state[10:13]
    a, b, c = vector[0], vector[1], vector[2]
    down = vertcat(2 * (scalar * b + a * c), 2 * (b * c - scalar * a), scalar**2 - a**2 - b**2 + c**2)
    force = -DRAG * velocity * magnitude(velocity) - THRUST * sumsqr(rotors) * down

    def signed(*signs: int) -> SX:
        return casadi.dot(DM(signs), rotors**2)

    spin = rotor_inertia * casadi.dot(DM([1, -1, 1, -1]), rotors)
    p, q, r = rates[0], rates[1], rates[2]
    moment = vertcat(
        (INERTIA[1] - INERTIA[2]) * q * r - spin * q + ARM * THRUST * signed(1, -1, -1, 1),
        (INERTIA[2] - INERTIA[0]) * p * r + spin * p + ARM * THRUST * signed(1, 1, -1, -1),
        (INERTIA[0] - INERTIA[1]) * p * q + TORQUE * signed(-1, 1, -1, 1),
    )
    turn = vertcat(-casadi.dot(vector, rates), scalar * rates + casadi.cross(vector, rates)) / 2
    return vertcat(velocity, turn, force / MASS + DM([0, 0, GRAVITY]), moment / INERTIA)


def euler_step(state: SX, rotors: SX) -> SX:
    return state + DT * rate(state, rotors)


def rk4_step(state: SX, rotors: SX) -> SX:
    slopes = [rate(state, rotors)]
    for part in (0.5, 0.5, 1):
        slopes.append(rate(state + part * DT * slopes[-1], rotors))
    return state + DT / 6 * (slopes[0] + 2 * (slopes[1] + slopes[2]) + slopes[3])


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


def quadrotor_program(scenario: str) -> Program:
    """The parameters are every quadrotor's first position, then the target's phase."""
    family, variant = scenario.split("-")
    size = 0 if family == "nav" else float(variant)
    step = rk4_step if variant == "rk4" else euler_step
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
            constraints.append((following - step(state, rotors), 0, 0))
        if stage == 0:
            constraints += [(state - vertcat(start, AT_REST), 0, 0) for state, start in zip(now, starts, strict=True)]
        constraints += path_constraints(family, stage, now)
    program = program_of(vertcat(*starts, phase), cost, variables, constraints)
    # Rounding decides a swap's path. With fused multiply-adds Fatrop takes longer on swap-2, and fails on swap-4.
    return dataclasses.replace(program, may_fuse=family != "swap")
