"""Solves a .nl file with the IPOPT in CasADi."""

from typing import Any

import casadi


def read(path: str) -> tuple[dict[str, Any], dict[str, Any]]:
    """The functions, and the arguments of a solve. CasADi negates an objective that is to be maximised."""
    model = casadi.NlpBuilder()
    model.import_nl(path)
    functions = {"x": casadi.vertcat(*model.x), "f": model.f, "g": casadi.vertcat(*model.g)}
    bounds = {"lbx": model.x_lb, "ubx": model.x_ub, "lbg": model.g_lb, "ubg": model.g_ub}
    return functions, {"x0": model.x_init, **bounds}


def solve(path: str, options: dict[str, Any]) -> tuple[float, dict[str, Any]]:
    """The objective, and CasADi's statistics."""
    functions, arguments = read(path)
    settings = {"expand": True, "print_time": False, "show_eval_warnings": False, "calc_lam_p": False}
    solver = casadi.nlpsol("solver", "ipopt", functions, {**settings, "ipopt": {"sb": "yes", **options}})
    return float(solver(**arguments)["f"]), solver.stats()
