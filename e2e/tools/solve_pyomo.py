"""Pyomo's own interfaces to IPOPT, with webipm as the executable. The Pyomo check runs this."""

import os
import shutil
import unittest

import pyomo.environ as pyo
from pyomo.common.errors import ApplicationError
from pyomo.common.log import LoggingIntercept
from pyomo.contrib.solver.solvers.ipopt import Ipopt

WEBIPM = shutil.which("webipm")
Ended = pyo.TerminationCondition


def solve(model, **settings):
    solver = pyo.SolverFactory("ipopt", executable=WEBIPM)
    with LoggingIntercept():
        return solver.solve(model, **settings).solver


def with_suffixes(model):
    model.dual = pyo.Suffix(direction=pyo.Suffix.IMPORT_EXPORT)
    for side in "LU":
        model.add_component(f"ipopt_z{side}_out", pyo.Suffix(direction=pyo.Suffix.IMPORT))
        model.add_component(f"ipopt_z{side}_in", pyo.Suffix(direction=pyo.Suffix.EXPORT))
    return model


def hs071():
    """Hock and Schittkowski's problem 71, whose least objective is 17.0140173."""
    model = pyo.ConcreteModel()
    x = model.x = pyo.Var([1, 2, 3, 4], bounds=(1, 5), initialize={1: 1, 2: 5, 3: 5, 4: 1})
    model.cost = pyo.Objective(expr=x[1] * x[4] * (x[1] + x[2] + x[3]) + x[3])
    model.product = pyo.Constraint(expr=x[1] * x[2] * x[3] * x[4] >= 25)
    model.sphere = pyo.Constraint(expr=sum(x[i] ** 2 for i in x) == 40)
    return with_suffixes(model)


def iterations(model, **options):
    solve(model, options=options, logfile="solve.log")
    with open("solve.log") as log:
        return int(log.read().split("Number of Iterations....:")[1].split()[0])


class Protocol(unittest.TestCase):
    def test_is_available_with_a_version(self):
        solver = pyo.SolverFactory("ipopt", executable=WEBIPM)
        self.assertTrue(solver.available())
        self.assertEqual(len(solver.version()), 4)

    def test_multipliers_are_the_gain_for_a_unit_of_each_bound(self):
        for sign, sense in ((1, pyo.minimize), (-1, pyo.maximize)):
            model = with_suffixes(pyo.ConcreteModel())
            model.low, model.high, model.free = pyo.Var(bounds=(1, None)), pyo.Var(bounds=(None, -2)), pyo.Var()
            model.floor = pyo.Constraint(expr=model.free >= 3)
            model.cost = pyo.Objective(expr=sign * (model.low**2 + model.high**2 + model.free**2), sense=sense)
            self.assertEqual(solve(model, symbolic_solver_labels=True).termination_condition, Ended.optimal)
            self.assertAlmostEqual(model.cost(), sign * 14, 5)
            self.assertAlmostEqual(model.ipopt_zL_out[model.low], sign * 2, 5)
            self.assertAlmostEqual(model.ipopt_zU_out[model.high], sign * -4, 5)
            self.assertAlmostEqual(model.dual[model.floor], sign * 6, 5)

    def test_a_warm_start_saves_iterations(self):
        model = hs071()
        cold = iterations(model)
        self.assertEqual(cold, 8)
        model.ipopt_zL_in.update(model.ipopt_zL_out)
        model.ipopt_zU_in.update(model.ipopt_zU_out)
        pushes = {"warm_start_bound_push": 1e-8, "warm_start_mult_bound_push": 1e-8, "mu_init": 1e-8}
        self.assertLessEqual(iterations(model, warm_start_init_point="yes", **pushes), 3)
        self.assertAlmostEqual(model.cost(), 17.0140173, 6)

    def test_options_arrive_by_argument_and_by_file(self):
        for options in ({"max_iter": 2, "linear_solver": "mumps"}, {"OF_max_iter": 2}, {"max_cpu_time": 1e-9}):
            self.assertEqual(solve(hs071(), options=options).termination_condition, Ended.maxIterations)
        with self.assertRaises(ApplicationError):
            solve(hs071(), options={"max_itr": 2})

    def test_failures_have_their_conditions(self):
        def ending(cost, rule=None):
            model = pyo.ConcreteModel()
            model.x = pyo.Var(initialize=-1)
            model.cost = pyo.Objective(expr=cost(model.x))
            if rule:
                model.rule = pyo.Constraint(expr=rule(model.x))
            return solve(model, load_solutions=False).termination_condition

        self.assertEqual(ending(lambda x: x, lambda x: x**2 <= -1), Ended.infeasible)
        self.assertEqual(ending(lambda x: -(x**2)), Ended.unbounded)
        self.assertEqual(ending(pyo.log), Ended.internalSolverError)

    def test_the_newer_interface_takes_a_link_called_ipopt(self):
        os.symlink(WEBIPM, "ipopt")
        model = hs071()
        results = Ipopt(executable=os.path.abspath("ipopt")).solve(model, time_limit=600)
        self.assertEqual(results.extra_info.iteration_count, 8)
        self.assertAlmostEqual(results.incumbent_objective, 17.0140173, 6)
        self.assertAlmostEqual(results.solution_loader.get_duals()[model.product], 0.5522937, 6)


unittest.main()
