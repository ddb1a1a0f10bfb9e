"""Solves .nl files with the IPOPT in CasADi, and prints its log for each, with the info strings.

Standard input holds a JSON list of {"file": ..., "options": {...}}. A form feed ends each log.
"""

import json
import sys

import casadi

for job in json.load(sys.stdin):
    model = casadi.NlpBuilder()
    model.import_nl(job["file"])
    problem = {"x": casadi.vertcat(*model.x), "f": model.f, "g": casadi.vertcat(*model.g)}
    options = {"sb": "yes", "print_info_string": "yes", **job["options"]}
    solver = casadi.nlpsol("solver", "ipopt", problem, {"expand": True, "print_time": False, "ipopt": options})
    solver(x0=model.x_init, lbx=model.x_lb, ubx=model.x_ub, lbg=model.g_lb, ubg=model.g_ub)
    print("\f", flush=True)
