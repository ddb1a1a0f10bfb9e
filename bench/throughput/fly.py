"""The controller of fly.mod in CasADi, ordered by stage as Fatrop requires."""

import dataclasses
import itertools
import math

import casadi
from casadi import DM, SX, sumsqr
from programs import Loop, Program, Row, Table, program_of
from quadrotors import DT, HOVER, PILLARS, rate

STAGES, MARGIN = 20, 0.25
PUSHES = {f"warm_start_{kind}_push": 1e-6 for kind in ("bound", "slack_bound", "mult_bound")}
OPTIONS: dict[str, Table] = {
    "ipopt": {
        "warm_start_init_point": "yes",
        "mu_init": 1e-6,
        "max_iter": 100,
        "honor_original_bounds": "yes",
        **PUSHES,
    },
    # CasADi gives Fatrop no multipliers to start from. Of the values tried, these took the fewest iterations.
    "fatrop": {"mu_init": 1e-6, "bound_push": 1e-4, "max_iter": 100},
}

# Rows by their name and stage.
Staged = dict[tuple[str, int], Row]


def shifted_places(rows: Staged) -> list[int]:
    """Where each entry's successor is, one stage later. An entry that has none stays."""
    firsts = itertools.accumulate((row[0].numel() for row in rows.values()), initial=0)
    places = dict(zip(rows, itertools.starmap(range, itertools.pairwise(firsts)), strict=True))
    return [place for (name, stage), own in places.items() for place in places.get((name, stage + 1), own)]


def stage_cost(state: SX, target: SX) -> SX:
    place = 4 * casadi.sqrt(1 + sumsqr(state[:2] - target)) + 4 * state[2] ** 2
    return place + 10 * sumsqr(state[4:7]) + 0.5 * sumsqr(state[7:10]) + 0.2 * sumsqr(state[10:])


def fly_program() -> Program:
    """The parameters are the state, then the target's x and y."""
    initial, target = SX.sym("initial", 13), SX.sym("target", 2)
    states = [SX.sym("state", 13) for _ in range(STAGES)]
    variables: Staged = {}
    constraints: Staged = {}
    cost = 0
    for stage, state in enumerate(states):
        variables["state", stage] = (state, -math.inf, math.inf, initial)
        cost += stage_cost(state, target)
        if stage + 1 < STAGES:
            rotors = SX.sym("rotors", 4)
            variables["rotors", stage] = (rotors, 75, 925, DM([HOVER] * 4))
            cost += sumsqr((rotors - HOVER) / 50)
            change = DT * rate(state, rotors, lambda velocity: casadi.sqrt(velocity**2 + 0.01), rotor_inertia=0)
            constraints["dynamics", stage] = (states[stage + 1] - state - change, 0, 0)
        if stage == 0:
            constraints["start", stage] = (state - initial, 0, 0)
        else:
            breach = SX.sym("breach")
            variables["breach", stage] = (breach, 0, math.inf, 0)
            cost += 300 * breach
            gaps = [sumsqr(state[:2] - DM(pillar)) - (radius + MARGIN) ** 2 for pillar, radius in PILLARS.items()]
            constraints["clear", stage] = (casadi.vertcat(*gaps) + breach, 0, math.inf)

    x, g = shifted_places(variables), shifted_places(constraints)

    def shift(answer: Table) -> Table:
        return {"x0": answer["x"][x], "lam_x0": answer["lam_x"][x], "lam_g0": answer["lam_g"][g]}

    program = program_of(casadi.vertcat(initial, target), cost, [*variables.values()], [*constraints.values()])
    return dataclasses.replace(program, options=OPTIONS, loop=Loop(shift, controls=slice(13, 17)))
