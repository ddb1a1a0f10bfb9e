"""The program of arm.mod, beside this file, in CasADi."""

import math

import casadi
from casadi import DM, SX
from programs import Program, Row, program_of

# a, d, the twist in quarter turns, and the joint's limits.
JOINTS = [
    (0, 0.333, 0, -2.8973, 2.8973),
    (0, 0, -1, -1.7628, 1.7628),
    (0, 0.316, 1, -2.8973, 2.8973),
    (0.0825, 0, 1, -3.0718, -0.0698),
    (-0.0825, 0.384, -1, -2.8973, 2.8973),
    (0, 0, 1, -0.0175, 3.7525),
    (0.088, 0.107, 1, -2.8973, 2.8973),
]
LOWEST, HIGHEST = DM([0.3, -0.4, 0.1]), DM([0.6, 0.4, 0.6])


def link(angle: SX, a: float, d: float, twist: int) -> SX:
    c, s, level = casadi.cos(angle), casadi.sin(angle), 1 - abs(twist)
    along_x = DM([[1, 0, 0, a], [0, level, -twist, 0], [0, twist, level, 0], [0, 0, 0, 1]])
    return along_x @ casadi.blockcat([[c, -s, 0, 0], [s, c, 0, 0], [0, 0, 1, d], [0, 0, 0, 1]])


def arm_program() -> Program:
    """The parameters are the three draws, from 0 to 1, that place the target."""
    draws, hand = SX.sym("draws", 3), SX.eye(4)
    target = LOWEST + draws * (HIGHEST - LOWEST)
    variables: list[Row] = []
    cost = 0
    for a, d, twist, low, high in JOINTS:
        angle, relaxed = SX.sym("angle"), (low + high) / 2
        variables.append((angle, low, high, relaxed))
        cost += (angle - relaxed) ** 2
        hand = hand @ link(angle, a, d, twist)
    pose = casadi.vertcat(hand[:3, 3] - target, hand[:2, 2], hand[1, 0])
    return program_of(draws, cost, variables, [(pose, 0, 0), (hand[2, 2], -math.inf, 0)])
