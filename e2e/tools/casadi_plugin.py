"""CasADi's `ampl` plugin, with the executable that is named. Prints the point and the dual."""

import json
import sys

import casadi

x = casadi.SX.sym("x", 2)
nlp = {"x": x, "f": (x[0] - 1) ** 2 + (x[1] - 2) ** 2, "g": x[0] + x[1]}
answer = casadi.nlpsol("solver", "ampl", nlp, {"solver": sys.argv[1]})(x0=[1, 1], lbx=-5, lbg=0, ubg=1)
print(json.dumps(answer["x"].elements() + answer["lam_g"].elements()))
