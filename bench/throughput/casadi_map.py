"""The Python package beside CasADi's `map` of IPOPT, on one core, and how far their answers differ."""

import argparse
import os
import time
from collections.abc import Callable
from typing import Any

import casadi
import numpy as np
import webipm
from programs import Table
from quadrotors import quadrotor_program

IPOPT = {"print_time": False, "ipopt": {"print_level": 0, "sb": "yes"}}
RANDOM = np.random.default_rng(0)


def hs071(count: int) -> tuple[Table, Table]:
    x, p = casadi.SX.sym("x", 4), casadi.SX.sym("p", 2)
    f = x[0] * x[3] * (x[0] + x[1] + x[2]) + p[0] * x[2]
    g = casadi.vertcat(x[0] * x[1] * x[2] * x[3], casadi.sumsqr(x) - p[1])
    shared = {"x0": [1, 5, 5, 1], "lbx": 1, "ubx": 5, "lbg": [25, 0], "ubg": [np.inf, 0]}
    return {"x": x, "p": p, "f": f, "g": g}, {**shared, "p": RANDOM.uniform([0.5, 36], [1.5, 44], (count, 2))}


def pendulum(count: int) -> tuple[Table, Table]:
    """Multiple shooting over 20 steps of RK4, from a random state."""
    x, u, first = casadi.SX.sym("x", 2, 21), casadi.SX.sym("u", 1, 20), casadi.SX.sym("first", 2)

    def rate(state: Any) -> Any:
        return casadi.vertcat(state[1, :], casadi.sin(state[0, :]) + u)

    now = x[:, :-1]
    k1 = rate(now)
    k2 = rate(now + 0.05 * k1)
    k3 = rate(now + 0.05 * k2)
    step = (k1 + 2 * k2 + 2 * k3 + rate(now + 0.1 * k3)) / 60
    g = casadi.veccat(x[:, 0] - first, x[:, 1:] - now - step)
    nlp = {"x": casadi.veccat(x, u), "p": first, "f": casadi.sumsqr(x) + 0.1 * casadi.sumsqr(u), "g": g}
    limits = np.r_[np.full(42, np.inf), np.full(20, 1.5)]
    return nlp, {"lbx": -limits, "ubx": limits, "lbg": 0, "ubg": 0, "p": RANDOM.uniform(-1, 1, (count, 2))}


def navigation(count: int) -> tuple[Table, Table]:
    program = quadrotor_program("nav-90")
    angles = RANDOM.uniform(0, np.pi / 2, count)
    p = np.sqrt(32) * np.c_[np.cos(angles), np.sin(angles), np.zeros((count, 2))]
    shared = {name: bound.full().ravel() for name, bound in program.bounds.items()}
    return program.functions, {**shared, "p": p, "x0": np.array([program.guess(list(row)).full().ravel() for row in p])}


def timed(work: Callable[[], Any]) -> tuple[float, Any]:
    start = time.perf_counter()
    result = work()
    return time.perf_counter() - start, result


def compare(problem: Callable[[int], tuple[Table, Table]], count: int, rounds: int) -> str:
    nlp, arguments = problem(count)
    columns = {name: casadi.DM(np.transpose(value)) for name, value in arguments.items()}
    peer = casadi.nlpsol("peer", "ipopt", nlp, IPOPT).map(count)
    webipm.close()
    writing, solver = timed(lambda: webipm.nlpsol(nlp, workers=1, progress=False))
    first, ours = timed(lambda: solver(**arguments))
    our_times, their_times = [], []
    for _ in range(rounds):
        our_times.append(timed(lambda: solver(**arguments))[0])
        seconds, theirs = timed(lambda: peer(**columns))
        their_times.append(seconds)
    gaps = [abs(ours[key].reshape(count, -1) - theirs[key].full().T).max(1) for key in ("x", "f", "lam_g", "lam_x")]
    agreeing = (ours.success & (np.max(gaps, axis=0) <= 1e-6)).sum()
    our_rate, their_rate = count / min(our_times), count / min(their_times)
    cells = [f"{our_rate:,.0f}", f"{their_rate:,.0f}", f"{our_rate / their_rate:.1f}", f"{writing + first:.1f} s"]
    return f"| {problem.__name__} | {nlp['x'].numel()} | {' | '.join(cells)} | {agreeing:,} of {count:,} |"


def main() -> None:
    problems = {problem.__name__: problem for problem in (hs071, pendulum, navigation)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", choices=list(problems), action="append")
    parser.add_argument("--instances", type=int, default=1000)
    parser.add_argument("--rounds", type=int, default=2, help="the best of them counts")
    flags = parser.parse_args()
    # The webipm process inherits this, so all its threads share the core with Python.
    if hasattr(os, "sched_setaffinity"):
        os.sched_setaffinity(0, {max(os.sched_getaffinity(0))})
    print("| Problem | Variables | webipm, a second | `map`, a second | Ratio | First call | Within 1e-6 of IPOPT |")
    print("| --- " * 7 + "|")
    for name in flags.only or problems:
        print(compare(problems[name], flags.instances, flags.rounds), flush=True)


if __name__ == "__main__":
    main()
