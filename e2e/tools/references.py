"""Prints, as JSON, SciPy's splines and CasADi's integrators for the numbers on standard input."""

import json
import sys

import casadi
from scipy.interpolate import CubicSpline

given = json.load(sys.stdin)


def surface(x: float, y: float) -> float:
    along = CubicSpline(given["xs"], given["heights"], bc_type="natural")(x)
    return float(CubicSpline(given["ys"], along, bc_type="natural")(y))


def van_der_pol(plugin: str, options: dict[str, object]) -> list[float]:
    x = casadi.SX.sym("x", 2)
    ode = {"x": x, "ode": casadi.vertcat(x[1], 2 * (1 - x[0] ** 2) * x[1] - x[0] + 0.3)}
    flow = casadi.integrator("flow", plugin, ode, 0, 1.5, {"number_of_finite_elements": 6, **options})
    return [float(value) for value in flow(x0=[1, 0.5])["xf"].elements()]


track = CubicSpline(given["xs"], given["heights"], bc_type="natural")
answers = {
    "track": [track(x).tolist() for x, _ in given["places"]],
    "surface": [surface(x, y) for x, y in given["places"]],
    "rk4": van_der_pol("rk", {}),
    "radau": [van_der_pol("collocation", {"interpolation_order": points}) for points in range(1, 6)],
}
print(json.dumps(answers))
