"""Solves a .nl file with the IPOPT in CasADi, and prints the outcome as JSON."""

import json
import sys

import casadi

model = casadi.NlpBuilder()
model.import_nl(sys.argv[1])
problem = {"x": casadi.vertcat(*model.x), "f": model.f, "g": casadi.vertcat(*model.g)}
settings = {"expand": True, "print_time": False, "ipopt": {"print_level": 0, "sb": "yes"}}
solver = casadi.nlpsol("solver", "ipopt", problem, settings)
answer = solver(x0=model.x_init, lbx=model.x_lb, ubx=model.x_ub, lbg=model.g_lb, ubg=model.g_ub)
stats = solver.stats()
print(json.dumps({"status": stats["return_status"], "objective": float(answer["f"]), "iterations": stats["iter_count"]}))
