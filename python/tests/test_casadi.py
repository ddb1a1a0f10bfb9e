import unittest
import warnings

import casadi as ca
import numpy as np
import webipm
from numpy.testing import assert_allclose

QUIET = {"print_time": False, "ipopt": {"print_level": 0, "sb": "yes"}}
RANDOM = np.random.default_rng(1)


def hs071(kind=ca.SX):
    x, p = kind.sym("x", 4), kind.sym("p", 2)
    f = x[0] * x[3] * (x[0] + x[1] + x[2]) + p[0] * x[2]
    return {"x": x, "p": p, "f": f, "g": ca.vertcat(x[0] * x[1] * x[2] * x[3], ca.sumsqr(x) - p[1])}


HS071 = {"x0": [1, 5, 5, 1], "lbx": 1, "ubx": 5, "lbg": [25, 0], "ubg": [np.inf, 0]}


def draws(count):
    return RANDOM.uniform([0.5, 36], [1.5, 44], (count, 2))


def assert_like_ipopt(nlp, result, **arguments):
    count = len(result["f"])
    columns = {name: np.transpose(value) for name, value in arguments.items()}
    theirs = ca.nlpsol("ipopt", "ipopt", nlp, QUIET).map(count)(**columns)
    assert set(result["status"]) == {"optimal"}, result["message"]
    for name in ("x", "f", "g", "lam_g", "lam_x", "lam_p"):
        ours = result[name].reshape(count, -1)
        assert_allclose(ours, theirs[name].full().T.reshape(ours.shape), rtol=0, atol=1e-6, err_msg=name)


class Nlpsol(unittest.TestCase):
    def setUp(self):
        warnings.simplefilter("error", webipm.ModelWarning)

    def test_a_thousand_instances_agree_with_ipopt(self):
        nlp, p = hs071(), draws(1000)
        ubx = RANDOM.uniform(4.2, 5.5, (1000, 4))
        arguments = {**HS071, "p": p, "ubx": ubx, "x0": RANDOM.uniform(0, 0.2, (1000, 4)) + [1, 4, 4, 1]}
        result = webipm.nlpsol(nlp, QUIET)(**arguments)
        self.assertTrue((result.lam_x > 0.01).any() and (result.lam_x < -0.01).any())
        assert_like_ipopt(nlp, result, **arguments)

    def test_large_bounds_are_relaxed_as_ipopt_relaxes_them(self):
        x = ca.SX.sym("x")
        nlp = {"x": x, "f": (x - 1000) ** 2}
        assert_like_ipopt(nlp, webipm.nlpsol(nlp)(ubx=900), ubx=900)
        self.assertEqual(webipm.nlpsol(nlp, {"honor_original_bounds": "yes"})(ubx=900).x[0, 0], 900)

    def test_a_second_call_compiles_nothing(self):
        nlp = hs071(ca.MX)
        solver = webipm.nlpsol("solver", "ipopt", nlp, {"ipopt.max_iter": 100})
        solver(**HS071, p=ca.DM([1, 40]))
        for change in (
            {"lbg": [20, 1], "ubg": [30, 1]},
            {"lbg": [26, 0], "ubg": [26, 0]},
            {"lbx": [1, 1, 1, 1.5], "ubx": [5, 5, 5, 1.5]},
        ):
            arguments = {**HS071, "p": draws(3), **change}
            assert_like_ipopt(nlp, solver(**arguments), **arguments)
        self.assertEqual(solver.compilations, 1)
        arguments = {**HS071, "p": draws(3), "ubg": [np.inf, 3]}
        assert_like_ipopt(nlp, solver(**arguments), **arguments)
        self.assertEqual(solver.compilations, 2)

    def test_every_operation_has_casadis_value(self):
        x, p = ca.SX.sym("x"), ca.SX.sym("p", 2)
        a, b = p[0] + 0 * x, p[1]
        unary = "sin cos tan atan sinh cosh tanh asinh exp expm1 fabs floor ceil sign logic_not".split()
        inner = "sqrt log log10 log1p asin acos atanh".split()
        binary = "atan2 fmin fmax fmod remainder copysign hypot lt le eq ne logic_and logic_or".split()
        y = ca.vertcat(
            *(getattr(ca, name)(a) for name in unary),
            *(getattr(ca, name)(a**2 / 10) for name in inner),
            *(getattr(ca, name)(a, b) for name in binary),
            *(ca.acosh(1 + a**2), (a**2) ** b, (-2.5 * a) ** 3, -(a**2), 1 / (a * b), a - (b - x), a / (b / x)),
            *(ca.if_else(a < b, x, -b), 2**-a, (a**2) ** 0.3, a * -3, -(a + b) * x, x / b**2),
        )
        values = np.vstack([RANDOM.uniform(-3, 3, (20, 2)), [1, 1]])
        result = webipm.nlpsol({"x": x, "p": p, "f": (x - 2) ** 2}, keep=y)(p=values)
        assert_allclose(result.y, result.value(y), rtol=1e-12, atol=1e-14)

    def test_deep_and_long_expressions(self):
        x = ca.SX.sym("x", 2)
        state = x[0]
        for _ in range(3000):
            state = 0.999 * state + 0.001 * ca.sin(state + x[1])
        nlp = {"x": x, "f": (state - 0.3) ** 2 + sum((x[i % 2] - i / 3000) ** 2 for i in range(3000)) / 3000}
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            assert_like_ipopt(nlp, webipm.nlpsol(nlp)())

    def test_rows_and_symbols_that_play_no_part(self):
        x, p = ca.SX.sym("x", 3), ca.SX.sym("p", 2)
        nlp = {"x": x, "p": p, "f": ca.sumsqr(x[:2] - 2), "g": ca.vertcat(0, x[0], p[0], x[1])}
        arguments = {"p": [[0.5, 0], [0.2, 0]], "lbg": -1, "ubg": [1, 1, 1, 1.5], "lbx": -3, "ubx": 3}
        solver = webipm.nlpsol(nlp)
        assert_like_ipopt(nlp, solver(**arguments), **arguments)
        self.assertEqual(solver(**{**arguments, "p": [[5, 0], [0, 0]]}).success.tolist(), [False, True])

    def test_empty_lists_stand_for_nothing(self):
        x = ca.SX.sym("x", 2)
        result = webipm.nlpsol({"x": x, "f": ca.sumsqr(x - 1), "g": [], "p": []})(lbg=[], ubg=[], p=[])
        assert_allclose(result.x, [[1, 1]])
        self.assertEqual(result.lam_g.shape, (1, 0))
        with self.assertRaisesRegex(webipm.ModelError, "it holds other$"):
            result.value(ca.SX.sym("other"))

    def test_sensitivities_match_central_differences(self):
        nlp, p = hs071(), draws(5)
        solver = webipm.nlpsol(nlp, {"tol": 1e-11}, sensitivity=True)
        result = solver(**HS071, p=p)
        for j, step in enumerate(1e-4 * np.eye(2)):
            above, below = solver(**HS071, p=p + step), solver(**HS071, p=p - step)
            assert_allclose(result.dx_dp[:, :, j], (above.x - below.x) / 2e-4, atol=1e-5)
            assert_allclose(result.df_dp[:, j], (above.f - below.f) / 2e-4, atol=1e-5)
        kept = webipm.nlpsol(nlp, keep=2 * nlp["x"][1:3], sensitivity=[1])(**HS071, p=p)
        assert_allclose(kept.dy_dp, 2 * result.dx_dp[:, 1:3, 1:], atol=1e-5)

    def test_warm_starts_save_iterations(self):
        solver, p = webipm.nlpsol(hs071()), draws(20)
        cold = solver(**HS071, p=p)
        warm = solver(**HS071, p=p, start=cold)
        same = solver(**{**HS071, "x0": cold.x}, p=p, lam_x0=cold.lam_x, lam_g0=cold.lam_g)
        self.assertLessEqual(warm.iterations.max(), 2)
        assert_allclose(warm.x, cold.x, atol=1e-6)
        assert_allclose(same.x, warm.x, atol=0)
        self.assertEqual(solver(**HS071, p=p).iterations.tolist(), cold.iterations.tolist())

    def test_opti(self):
        opti = ca.Opti()
        x, u = opti.variable(2, 6), opti.variable(1, 5)
        first, most, gain = opti.parameter(2), opti.parameter(), opti.parameter(2, 2)
        opti.minimize(ca.sumsqr(x) + ca.sumsqr(u))
        opti.subject_to(x[:, 0] == first)
        opti.subject_to(x[:, 1:] == gain @ x[:, :-1] + ca.vertcat(0 * u, ca.sin(u)))
        opti.subject_to(opti.bounded(-most, u, most))
        opti.set_value(most, 0.3)
        opti.set_value(gain, np.array([[1, 0.5], [0, 0.9]]))
        opti.set_initial(u, 0.1)
        solver = webipm.nlpsol(opti, sensitivity=True)
        with self.assertRaisesRegex(webipm.ModelError, "has no value"):
            solver()
        firsts = RANDOM.uniform(-1, 1, (4, 2))
        result = solver({first: firsts})
        opti.solver("ipopt", QUIET)
        for i, value in enumerate(firsts):
            opti.set_value(first, value)
            theirs = opti.solve()
            assert_allclose(result.value(x)[i], theirs.value(x), atol=1e-6)
            assert_allclose(result.value(u)[i], theirs.value(u), atol=1e-6)
            assert_allclose(result.lam_g[i], theirs.value(opti.lam_g), atol=1e-6)
        assert_allclose(result.dx_dp[:, :2, :2], [np.eye(2)] * 4, atol=1e-8)
        assert_allclose(result.lam_p, -result.df_dp, atol=1e-5)

    def test_what_is_refused_is_named(self):
        x = ca.MX.sym("x")
        table = ca.interpolant("table", "bspline", [[0, 1, 2, 3, 4]], [0, 1, 4, 9, 16])
        for f, name in ((ca.erf(x), "erf"), (table(x), "(?i)spline"), (x * ca.MX.sym("stray"), "stray")):
            with self.assertRaisesRegex(webipm.ModelError, name):
                webipm.nlpsol({"x": x, "f": f})
        with self.assertRaisesRegex(webipm.ModelError, "cannot expand: LinsolQr$"):
            webipm.nlpsol({"x": x, "f": ca.sumsqr(ca.solve(ca.DM([[2, 1], [1, 3]]) + x, ca.vertcat(x, 1)))})
        solver = webipm.nlpsol(hs071())
        for arguments, message in (
            ({"p": np.zeros((5, 3))}, r"p has the shape \(5, 3\)"),
            ({"p": draws(5), "x0": np.ones((6, 4))}, "p has 5, x0 has 6"),
            ({"p": draws(0)}, "no instances"),
            ({"x_0": 1}, "x_0 is none"),
            ({"p": "one"}, "p must be real numbers"),
        ):
            with self.assertRaisesRegex(webipm.ModelError, message):
                solver(**arguments)
        with self.assertRaisesRegex(webipm.ModelError, "max_itr.*max_iter"):
            webipm.nlpsol(hs071(), {"ipopt": {"max_itr": 3}})()
        result = solver(**HS071, p=[[1, 40], [np.nan, 40]])
        self.assertEqual(result.status.tolist(), ["optimal", "invalid-model"])
