"""Times IPOPT or Fatrop through CasADi. Reads lines of JSON: a request, then lists of instances to solve."""

import json
import math
import pathlib
import re
import sys
import time

import casadi
from quadrotors import Program, Table, scenario_program


def peak_bytes() -> int:
    """Linux only. getrusage would start from the peak of the process that started this one."""
    status = pathlib.Path("/proc/self/status")
    peak = re.search(r"VmHWM:\s*(\d+)", status.read_text()) if status.exists() else None
    return 1024 * int(peak[1]) if peak else 0


def file_program(path: str) -> Program:
    model = casadi.NlpBuilder()
    model.import_nl(path)
    functions = {"x": casadi.vertcat(*model.x), "f": model.f, "g": casadi.vertcat(*model.g)}
    bounds = {"lbx": model.x_lb, "ubx": model.x_ub, "lbg": model.g_lb, "ubg": model.g_ub}
    return functions, bounds, lambda _: {"x0": model.x_init}


def make_solver(request: Table, functions: Table, bounds: Table) -> casadi.Function:
    name = request["solver"]
    own = {"print_level": 0, "tol": request["tol"], "max_iter": 3000 if "nl" in request else 500}
    settings = {"print_time": False, "expand": "nl" in request, name: own}
    if name == "ipopt":
        own["sb"] = "yes"
    else:
        own["mu_init"] = 0.1  # as in IPOPT
        settings["structure_detection"] = "auto"
        settings["equality"] = [bool(same) for same in (bounds["lbg"] == bounds["ubg"]).elements()]
    return casadi.nlpsol("peer", name, functions, settings)


def time_solve(solver: casadi.Function, arguments: Table) -> Table:
    wall, cpu = time.perf_counter(), time.process_time()
    objective = float(solver(**arguments)["f"])
    wall, cpu = time.perf_counter() - wall, time.process_time() - cpu
    stats = solver.stats()
    return {
        "solved": bool(stats["success"]),
        "objective": objective if math.isfinite(objective) else None,
        "iterations": stats.get("fatrop", {}).get("iterations_count") or stats.get("iter_count"),
        "wall": wall,
        "cpu": cpu,
    }


def reply(value: object) -> None:
    print("\nreply", json.dumps(value), flush=True)


def main() -> None:
    request = json.loads(sys.stdin.readline())
    casadi.load_nlpsol(request["solver"])
    before, started = peak_bytes(), time.perf_counter()
    program = file_program(request["nl"]) if "nl" in request else scenario_program(request["scenario"])
    functions, bounds, arguments_of = program
    solver = make_solver(request, functions, bounds)
    set_up = time.perf_counter() - started

    calls = [{**bounds, **arguments_of(instance)} for instance in request.get("instances", [None])]
    time_solve(solver, calls[0])  # The first solve also pays for loading and allocating.
    reply({"setUp": set_up, "bytes": peak_bytes() - before})
    for line in sys.stdin:
        reply([time_solve(solver, calls[position]) for position in json.loads(line)])


main()
