"""What each of Pyomo's interfaces makes of the executable that is named. Prints a line of JSON."""

import contextlib
import io
import json
import sys
from typing import Any

import pyomo.environ as pyo
from pyomo.common import Executable
from pyomo.common.log import LoggingIntercept
from pyomo.contrib.appsi.solvers import Ipopt as Appsi
from pyomo.contrib.parmest.utils.ipopt_solver_wrapper import ipopt_solve_with_stats
from pyomo.contrib.solver.solvers.ipopt import Ipopt

Executable("ipopt").set_path(sys.argv[1])


def fence(least: float | None = 0.1, most: float | None = None) -> Any:
    """The shortest fence round a unit of area: 2, at x = y = 1."""
    model = pyo.ConcreteModel()
    model.x = pyo.Var(initialize=3, bounds=(least, most))
    model.y = pyo.Var(initialize=2, bounds=(least, most))
    model.area = pyo.Constraint(expr=model.x * model.y >= 1)
    model.fence = pyo.Objective(expr=model.x + model.y)
    return model


def through(interface: str, model: Any, **options: float) -> str:
    solver = pyo.SolverFactory(interface)
    results = solver.solve(model, options=options, load_solutions=False)
    ending = str(results.solver.termination_condition)
    if ending != "optimal":
        return ending
    solver.solve(model, options=options)
    return f"{ending} {model.fence():.6f}"


def endings(interface: str) -> list[str]:
    return [
        through(interface, fence()),
        through(interface, fence(least=None), print_level=0),
        through(interface, fence(most=0.5)),
        through(interface, fence(), max_iter=1),
    ]


def details() -> dict[str, Any]:
    appsi = Appsi()
    model = fence()
    appsi.solve(model)
    results = Ipopt().solve(fence())
    with contextlib.redirect_stdout(io.StringIO()):
        statistics = ipopt_solve_with_stats(fence(), pyo.SolverFactory("ipopt"))
    return {
        "versions": [appsi.version(), results.solver_version],
        "dual": appsi.get_duals()[model.area],
        "rows": len(results.extra_info.iteration_log),
        "error": results.extra_info.overall_nlp_error,
        "statistics": [statistics[1], statistics[2], statistics[4]],
    }


with LoggingIntercept(module="pyomo.contrib") as complaints:
    report = {interface: endings(interface) for interface in ("ipopt", "ipopt_v2", "appsi_ipopt")} | details()
print(json.dumps(report | {"complaints": complaints.getvalue()}))
