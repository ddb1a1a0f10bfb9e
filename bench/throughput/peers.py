"""Times IPOPT or Fatrop through CasADi. Reads lines of JSON: a request, then lists of instances to solve.

An instance is a list of steps, each the values of the parameters. Only a closed loop has more than one.
"""

import json
import math
import sys
import time
from collections.abc import Iterator

import casadi
from arm import arm_program
from compiled import CompilerError, compiled_functions
from fly import fly_program
from programs import Program, Table, file_program
from quadrotors import quadrotor_program

PROGRAMS = {"arm-7": arm_program, "fly": fly_program}
# Fatrop's barrier starts where IPOPT's does.
OPTIONS: dict[str, Table] = {"ipopt": {"sb": "yes"}, "fatrop": {"mu_init": 0.1}}


def requested_program(request: Table) -> Program:
    if "nl" in request:
        return file_program(request["nl"])
    scenario = request["scenario"]
    return PROGRAMS[scenario]() if scenario in PROGRAMS else quadrotor_program(scenario)


def make_solver(request: Table, program: Program) -> casadi.Function:
    name = request["solver"]
    own = {"print_level": 0, "tol": request["tol"], "max_iter": 500, **OPTIONS[name], **program.options.get(name, {})}
    # By default CasADi would work out the parameters' multipliers after each solve, which we do not.
    settings = {"print_time": False, "expand": "nl" in request, "calc_lam_p": False, name: own}
    if name == "ipopt":
        settings["no_nlp_grad"] = True  # It would be compiled, and never called.
    else:
        settings["structure_detection"] = "auto"
        settings["equality"] = [bool(same) for same in (program.bounds["lbg"] == program.bounds["ubg"]).elements()]
    solver = casadi.nlpsol("peer", name, program.functions, settings)
    if not request["compiled"]:
        return solver
    cache = compiled_functions(solver, program.may_fuse)
    return casadi.nlpsol("peer", name, program.functions, {**settings, "cache": cache})


def solve_steps(solver: casadi.Function, program: Program, steps: list[list[float]]) -> Iterator[Table]:
    """Only the solver's call is timed."""
    start = {"x0": program.guess(steps[0])}
    for parameters in steps:
        arguments = {name: casadi.DM(value) for name, value in {**program.bounds, **start, "p": parameters}.items()}
        wall, cpu = time.perf_counter(), time.process_time()
        answer = solver.call(arguments)
        wall, cpu = time.perf_counter() - wall, time.process_time() - cpu
        stats, objective = solver.stats(), float(answer["f"])
        outcome = {
            "solved": bool(stats["success"]),
            "objective": objective if math.isfinite(objective) else None,
            "iterations": stats.get("fatrop", {}).get("iterations_count") or stats.get("iter_count"),
            "wall": wall,
            "cpu": cpu,
        }
        if program.loop:
            start = program.loop.shift(answer)
            outcome["controls"] = answer["x"][program.loop.controls].elements()
        yield outcome


def reply(value: object) -> None:
    print("\nreply", json.dumps(value), flush=True)


def main() -> None:
    request = json.loads(sys.stdin.readline())
    program = requested_program(request)
    try:
        solver = make_solver(request, program)
    except CompilerError as error:
        return reply({"error": str(error)})
    instances = request.get("instances", [[[]]])
    next(solve_steps(solver, program, instances[0]))  # The first solve also pays for loading and allocating.
    reply({})
    for line in sys.stdin:
        reply([list(solve_steps(solver, program, instances[position])) for position in json.loads(line)])


if __name__ == "__main__":
    main()
