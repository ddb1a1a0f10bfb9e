"""A trace impurity in mol/L beside a pressure in Pa, scaled by suffix, through the executable that is named."""

import json
import re
import sys

import pyomo.environ as pyo

model = pyo.ConcreteModel()
model.c = pyo.Var(bounds=(0, None), initialize=1e-9)
model.p = pyo.Var(bounds=(0, None), initialize=1e6)
model.henry = pyo.Constraint(expr=model.c == 1e-15 * model.p)
model.miss = pyo.Objective(expr=(model.c / 1e-9 - 3) ** 2 + (model.p / 1e6 - 2) ** 2)
model.scaling_factor = pyo.Suffix(direction=pyo.Suffix.EXPORT)
for part, factor in ((model.c, 1e9), (model.p, 1e-6), (model.henry, 1e9)):
    model.scaling_factor[part] = factor
solver = pyo.SolverFactory("ipopt", executable=sys.argv[1])
outcome = solver.solve(model, options={"nlp_scaling_method": "user-scaling"}, logfile="scaling.log").solver
with open("scaling.log") as log:
    iterations = int(re.findall(r"Number of Iterations\.+: (\d+)", log.read())[0])
print(json.dumps([str(outcome.termination_condition), model.miss(), iterations]))
