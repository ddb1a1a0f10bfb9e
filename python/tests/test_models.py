import pathlib
import tempfile
import unittest

import numpy as np
import pyomo.environ as pyo
import webipm
from numpy.testing import assert_allclose

DISC = """
param n default 2; param radius default 1; param target {1..n};
var x {1..n};
var gap {i in 1..n} = target[i] - x[i];
minimize distance: sum {i in 1..n} gap[i]^2;
subject to disc: sum {i in 1..n} x[i]^2 <= radius^2;
"""
TARGETS = np.array([[3.0, 4.0], [-6.0, 8.0], [0.0, 2.0]])
LENGTHS = np.linalg.norm(TARGETS, axis=1)
NEAREST = TARGETS / LENGTHS[:, None]


class Files(unittest.TestCase):
    def setUp(self):
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.path = pathlib.Path(folder.name, "disc.mod")
        self.path.write_text(DISC)

    def test_arrays_in_and_out(self):
        solver = webipm.load(self.path, keep=["gap", "x[1]"], sensitivity="radius")
        result = solver(target=TARGETS, radius=1)
        assert_allclose(result.value("x"), NEAREST, atol=1e-6)
        assert_allclose(result.value("gap"), TARGETS - NEAREST, atol=1e-6)
        assert_allclose(result.lam_g[:, 0], LENGTHS - 1, atol=1e-6)
        assert_allclose(result.dy_dp[:, :2, 0], -NEAREST, atol=1e-6)
        self.assertEqual(result.names["y"], ["gap[1]", "gap[2]", "x[1]"])
        again = solver(target=[[3, 4]], radius=[0.5, 2])
        assert_allclose(again.x, [[0.3, 0.4], [1.2, 1.6]], atol=1e-6)
        self.assertEqual(solver.compilations, 1)
        assert_allclose(solver(target=TARGETS).x, NEAREST, atol=1e-6)

    def test_a_parameter_that_shapes_the_model(self):
        self.path.write_text(DISC.replace("target {1..n}", "target {1..n} default 2"))
        solver = webipm.load(self.path)
        for n in (2, 4):
            assert_allclose(solver(n=n).x, [[n**-0.5] * n], atol=1e-6)
        with self.assertRaisesRegex(webipm.ModelError, "n shapes the model"):
            solver(n=[2, 3])
        self.assertEqual(solver({"target[1]": [0, 1]}, starts=3).x.shape, (2, 2))

    def test_the_fixed_variables_of_a_nl_file(self):
        model = pyo.ConcreteModel()
        model.x, model.a = pyo.Var(), pyo.Var([1, 2], bounds=(1, 1))
        model.f = pyo.Objective(expr=(model.x - model.a[1] * model.a[2]) ** 2)
        path = str(self.path.with_suffix(".nl"))
        model.write(path, io_options={"symbolic_solver_labels": True, "linear_presolve": False})
        assert_allclose(webipm.load(path)(a=[[2, 3], [4, 5]]).value("x"), [6, 20], atol=1e-6)

    def test_refusals(self):
        solver = webipm.load(self.path)
        for arguments, message in (
            ({"target": TARGETS, "radus": 1}, "did you mean radius"),
            ({"target": np.ones((3, 5))}, "target takes 2 numbers"),
            ({}, r"disc.mod, line 4.*target"),
        ):
            with self.assertRaisesRegex(webipm.ModelError, message):
                solver(**arguments)
        with self.assertRaises(FileNotFoundError):
            webipm.load("absent.mod")


def disc():
    model = pyo.ConcreteModel()
    model.target = pyo.Param(["east", "in"], initialize=1, mutable=True)
    model.radius = pyo.Param(initialize=1, mutable=True)
    model.weight = pyo.Param(initialize=1)
    model.x = pyo.Var(["east", "in"], bounds=(-5 * model.radius, None))
    model.sum = pyo.Expression(expr=sum(model.x[i] ** 2 for i in model.x))
    model.disc = pyo.Constraint(expr=model.sum <= model.radius**2)
    model.f = pyo.Objective(
        expr=-model.weight * sum((model.x[i] - model.target[i]) ** 2 for i in model.x), sense=pyo.maximize
    )
    return model


class Pyomo(unittest.TestCase):
    def test_mutable_parameters(self):
        model = disc()
        solver = webipm.from_pyomo(model, sensitivity=model.radius)
        result = solver(target=TARGETS)
        assert_allclose(result.value(model.x), NEAREST, atol=1e-6)
        assert_allclose(result.f, -((LENGTHS - 1) ** 2), atol=1e-6)
        assert_allclose(result.lam_g[:, 0], LENGTHS - 1, atol=1e-6)
        assert_allclose(result.dx_dp[:, :, 0], NEAREST, atol=1e-6)
        self.assertLessEqual(solver(target=TARGETS, start=result).iterations.max(), 2)
        model.radius = 0.5
        assert_allclose(solver([(model.target, TARGETS)]).x, NEAREST / 2, atol=1e-6)
        self.assertEqual(solver.compilations, 1)
        self.assertIsNone(model.x["east"].value)

    def test_a_maximum_at_its_bounds_starts_warm(self):
        model = pyo.ConcreteModel()
        model.x = pyo.Var([0, 1], bounds=(0, 1))
        model.f = pyo.Objective(expr=3 * model.x[0] - 2 * model.x[1], sense=pyo.maximize)
        solver = webipm.from_pyomo(model)
        cold = solver()
        assert_allclose(cold.lam_x, [[3, -2]], atol=1e-6)
        self.assertLessEqual(solver(start=cold).iterations[0], 2)

    def test_expressions_and_fixed_variables(self):
        model = disc()
        model.z = pyo.Var(initialize=2)
        model.z.fix()
        a = model.x["east"]
        model.e = pyo.Expression(expr=pyo.Expr_if(a <= 0, pyo.exp(-a) / model.z, abs(a - 1) ** model.z) - pyo.sin(a))
        result = webipm.from_pyomo(model, keep=model.e)(target=TARGETS[:2], z=[2, 3])
        assert_allclose(result.value("e"), [0.4**2 - np.sin(0.6), np.exp(0.6) / 3 + np.sin(0.6)], atol=1e-6)

    def test_refusals(self):
        model = disc()
        with self.assertRaisesRegex(webipm.ModelError, "weight is no variable, and no parameter with mutable"):
            webipm.from_pyomo(model)(weight=[1, 2])
        model.outside = pyo.ExternalFunction(lambda a: a)
        model.c = pyo.Constraint(expr=model.outside(model.x["east"]) <= 1)
        with self.assertRaisesRegex(webipm.ModelError, "lacks the operation outside"):
            webipm.from_pyomo(model)
        model.sos = pyo.SOSConstraint(var=model.x, sos=1)
        with self.assertRaisesRegex(webipm.ModelError, "SOSConstraint"):
            webipm.from_pyomo(model)
