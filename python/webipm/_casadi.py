"""CasADi's `nlpsol`, for batches. The problem is expanded to scalar operations and written as AMPL."""

import re
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from ._ampl import Graph, constraint
from ._errors import ModelError
from ._link import USUAL_SITE
from ._process import Floats, Header
from ._result import Result
from ._solver import Batch, Options, Settings, Solver, floats, rows_of, warm

if TYPE_CHECKING:
    from typing_extensions import Unpack

RENAMED = {"fabs": "abs", "fmin": "min", "fmax": "max", "constpow": "pow"}
BOUNDS = {"lbx": -np.inf, "ubx": np.inf, "lbg": -np.inf, "ubg": np.inf}
NO_EFFECT = """expand print_time record_time verbose verbose_init jit jit_options compiler show_eval_warnings
    calc_lam_p calc_lam_x calc_f calc_g calc_multipliers no_nlp_grad bound_consistency warn_initial_bounds
    detect_simple_bounds equality""".split()
"""CasADi's own options that change how it works or what it prints, and not the problem."""


def ipopt_options(options: Options) -> dict[str, Any]:
    own = {name.removeprefix("ipopt."): value for name, value in options.items() if name not in NO_EFFECT}
    if not own.get("error_on_fail", False):
        own.pop("error_on_fail", None)
    nested = own.pop("ipopt", {})
    # IPOPT's own default, which is not webipm's, so that the answers are those that CasADi gives.
    return {"honor_original_bounds": "no", **own, **nested}


def read_function(function: Any, graph: Graph) -> list[list[int]]:
    """The nodes of each output of an SX function of x and p."""
    import casadi

    operations = {getattr(casadi, name): name[3:].lower() for name in dir(casadi) if name.startswith("OP_")}
    outputs = [[0] * function.nnz_out(i) for i in range(function.n_out())]
    work: dict[int, int] = {}
    for k in range(function.n_instructions()):
        operation = operations[function.instruction_id(k)]
        if operation == "call":
            called = function.instructions_sx()[k].which_function()
            raise ModelError(f"webipm lacks the operation {called.class_name()}, which {called.name()} calls")
        sources, targets = function.instruction_input(k), function.instruction_output(k)
        if operation == "output":
            outputs[targets[0]][targets[1]] = work[sources[0]]
        elif operation == "input":
            work[targets[0]] = graph.leaf(f"{'xp'[sources[0]]}[{sources[1]}]", sources[0] == 0)
        elif operation == "const":
            work[targets[0]] = graph.constant(function.instruction_constant(k))
        elif operation in ("assign", "lift", "printme"):
            work[targets[0]] = work[sources[0]]
        else:
            work[targets[0]] = graph.apply(RENAMED.get(operation, operation), *(work[each] for each in sources))
    return outputs


def is_empty(value: Any) -> bool:
    return bool(value.is_empty()) if hasattr(value, "is_empty") else isinstance(value, list | tuple) and not value


def function_of(inputs: list[Any], outputs: list[Any], what: str) -> Any:
    import casadi

    kind = type(inputs[0])
    try:
        return casadi.Function("nlp", inputs, [casadi.densify(kind(output)) for output in outputs])
    except (RuntimeError, NotImplementedError) as error:
        free = re.search(r"variables \[(.*)\] are free", str(error))
        reason = f"it holds {free[1]}" if free else error
        raise ModelError(f"{what} must be a function of the symbols in x and p alone, but {reason}") from None


def expanded(function: Any) -> Any:
    try:
        return function.expand() if function.is_a("MXFunction") else function
    except RuntimeError as error:
        named = re.search(r"eval_sx'? not defined for (\S+)", str(error))
        raise ModelError(f"webipm lacks what CasADi cannot expand: {named[1] if named else error}") from None


def evaluate(function: Any, *arguments: Floats) -> list[Floats]:
    """For each row, through CasADi's buffers: its matrices are slow to make and to read."""
    count = max(map(len, arguments))
    buffer, run = function.map(count).buffer()
    inputs = [np.ascontiguousarray(np.broadcast_to(each, (count, each.shape[1]))) for each in arguments]
    outputs = [np.zeros((count, function.nnz_out(i))) for i in range(function.n_out())]
    for setter, arrays in ((buffer.set_arg, inputs), (buffer.set_res, outputs)):
        for i, array in enumerate(arrays):
            if array.size:
                setter(i, array.data)
    run()
    return outputs


def matrix_rows(name: str, value: Any, symbol: Any) -> Floats:
    """As `rows_of`, but a matrix may be given as one. CasADi lists its entries by columns."""
    array = floats(name, value)
    if symbol.size2() > 1 and array.shape[-2:] == symbol.shape and array.ndim <= 3:
        return array.swapaxes(-1, -2).reshape(-1, symbol.numel())
    return rows_of(name, array, symbol.numel())


class CasadiSolver(Solver):
    """What `nlpsol` gives."""

    def __init__(
        self, nlp: Any, options: Options, keep: Any, sensitivity: bool | Sequence[int], settings: Settings
    ) -> None:
        import casadi

        super().__init__(ipopt_options(options), settings)
        self._opti = nlp if isinstance(nlp, casadi.Opti) else None
        bounds = [nlp.lbg, nlp.ubg] if self._opti else []
        if self._opti:
            nlp = {"x": nlp.x, "p": nlp.p, "f": nlp.f, "g": nlp.g}
        if not isinstance(nlp, Mapping) or "x" not in nlp or nlp.keys() - {"x", "p", "f", "g"}:
            raise ModelError('the problem must be an Opti, or a dictionary with "x" and any of "p", "f" and "g"')
        self._x = nlp["x"]
        if not isinstance(self._x, casadi.SX | casadi.MX) or self._x.numel() == 0:
            raise ModelError("x must be SX or MX symbols")
        self._p = nlp["p"] if not is_empty(nlp.get("p", [])) else type(self._x)(0, 1)
        if not isinstance(self._p, type(self._x)):
            raise ModelError(f"p must be {type(self._x).__name__} symbols, as x is")
        if not (self._x.is_dense() and self._p.is_dense()):
            raise ModelError("x and p must be dense")
        none = casadi.DM(0, 1)
        outputs = [nlp.get("f", 0), nlp.get("g", none), none if keep is None else keep, *bounds]
        function = expanded(function_of([self._x, self._p], outputs, "the problem"))
        graph = Graph()
        nodes = read_function(function, graph)
        if len(nodes[0]) > 1:
            raise ModelError(f"f must be one number, not {len(nodes[0])}")
        self._shared, texts = graph.write([node for output in nodes for node in output])
        self._f, self._g, self._y, *self._sides = [[texts[node] for node in output] for output in nodes]
        self._sizes = {"x": self._x.numel(), "p": self._p.numel(), "g": len(self._g)}
        entries = range(self._sizes["p"])
        self._by = list(entries if sensitivity is True else [entries[i] for i in sensitivity or ()])
        if sensitivity and not self._by:
            raise ModelError("sensitivities are derivatives by p, and this problem has none")
        self._equalities: Any = None
        self._source: Header = {}

        x, p = function.sx_in()
        f, g, _, *sides = function.call([x, p])
        lam_g = casadi.SX.sym("lam_g", g.numel())
        # An Opti's bounds hold parameters too.
        met = casadi.if_else(lam_g < 0, *sides) if sides and g.numel() else 0
        lagrangian = casadi.sum1(casadi.vec(f)) + casadi.dot(lam_g, casadi.vec(g) - met)
        self._extras = casadi.Function("extras", [x, p, lam_g], [g, casadi.densify(-casadi.gradient(lagrangian, p))])

    def __call__(
        self,
        values: Mapping[Any, Any] | None = None,
        /,
        *,
        start: Mapping[str, Any] | None = None,
        starts: int | None = None,
        seed: int = 0,
        **arguments: Any,
    ) -> Result:
        """Takes x0, p, lbx, ubx, lbg, ubg, lam_x0 and lam_g0, each with or without a leading batch axis.

        For an Opti, `values` maps its parameters to their values and its variables to their starts.
        """
        batch = warm(self._batch(values, arguments), start)
        batch.starts, batch.seed = starts, seed
        batch.instances = batch.count() or 1
        constraints = [f"g{i}" for i in range(self._sizes["g"])]
        fields, description = self._solve(self._source_for(batch), batch, constraints)
        p = batch.parameters.get("p", np.zeros((1, 0)))
        fields["g"], fields["lam_p"] = evaluate(self._extras, fields["x"], p, fields["lam_g"])
        kept = [f"y{i}" for i in range(len(self._y))]

        def value(expression: Any) -> Floats:
            function = function_of([self._x, self._p], [expression], "the expression")
            rows, columns = function.size_out(0)
            array = evaluate(function, fields["x"], p)[0].reshape(-1, columns, rows).swapaxes(1, 2)
            return array.reshape(len(array), *(size for size in (rows, columns) if size != 1))

        return Result(
            fields, {"x": description["variables"], "g": constraints, "y": kept, "p": description["by"]}, value
        )

    def link(self, values: Mapping[Any, Any] | None = None, /, *, site: str = USUAL_SITE, **arguments: Any) -> str:
        """The address of this batch in the playground at `site`, as an AMPL model. Multipliers are left out."""
        batch = self._batch(values, arguments)
        assert batch.x0 is not None
        batch.instances = batch.count() or 1
        source = self._source_for(batch)
        batch.parameters["x0"] = batch.x0
        return self._link(source, batch, site)

    def _batch(self, values: Mapping[Any, Any] | None, arguments: dict[str, Any]) -> Batch:
        if values and all(isinstance(key, str) for key in values):
            return self._batch(None, {**values, **arguments})
        defaults = {"x0": 0, "p": 0, **BOUNDS, "lam_x0": 0, "lam_g0": 0}
        if self._opti:
            del defaults["lbg"], defaults["ubg"]
        elif values:
            raise ModelError("only an Opti takes values by its symbols; give x0 and p")
        if unknown := arguments.keys() - defaults.keys():
            raise ModelError(f"{min(unknown)} is none of the arguments: {', '.join(defaults)}")
        given = {**defaults, **(self._from_opti(values or {}, arguments) if self._opti else {}), **arguments}
        rows = {}
        for name, value in given.items():
            space = "p" if name == "p" else "x" if "x" in name else "g"
            # As in CasADi, an empty argument is one that is left out.
            value = defaults[name] if floats(name, value).shape in ((0,), (0, 0), (0, 1)) else value
            symbol = {"x": self._x, "p": self._p}.get(space)
            rows[name] = rows_of(name, value, self._sizes["g"]) if symbol is None else matrix_rows(name, value, symbol)
        x0, lam_x0, lam_g0 = (rows.pop(name) for name in ("x0", "lam_x0", "lam_g0"))
        if not np.isfinite(x0).all():
            raise ModelError("x0 must be finite; `start` takes a result with instances that failed")
        return Batch({name: array for name, array in rows.items() if array.shape[1]}, x0, lam_x0, lam_g0)

    def _from_opti(self, values: Mapping[Any, Any], arguments: Mapping[str, Any]) -> dict[str, Floats]:
        """x0 and p: from `values`, or else from `set_initial` and `set_value`."""
        import casadi

        opti: Any = self._opti
        given = {hash(symbol): value for symbol, value in values.items()}
        found = {}
        for name, whole, stored in (("x0", self._x, opti.initial()), ("p", self._p, opti.value_parameters())):
            parts = []
            for symbol in () if name in arguments else casadi.symvar(whole):
                try:
                    value = given.pop(hash(symbol)) if hash(symbol) in given else casadi.DM(opti.value(symbol, stored))
                except RuntimeError:
                    value = np.nan
                if np.isnan(floats(symbol.name(), value)).all():
                    raise ModelError(f"{symbol.name()} has no value; give it in the call, or with set_value")
                parts.append(matrix_rows(symbol.name(), value, symbol))
            if parts:
                count = Batch({f"{name}'s part {i + 1}": part for i, part in enumerate(parts)}).count() or 1
                found[name] = np.hstack([np.broadcast_to(part, (count, part.shape[1])) for part in parts])
        for symbol in values:
            if hash(symbol) in given:
                raise ModelError(f"{symbol} is no whole variable or parameter that the problem uses, or is given twice")
        return found

    def _source_for(self, batch: Batch) -> Header:
        """An equality needs no slack variable. So the text holds for as long as its equalities stay such."""
        size = self._sizes["g"]
        if self._opti or size == 0:
            equalities = np.zeros(size, dtype=bool)
        else:
            equalities = (batch.parameters["lbg"] == batch.parameters["ubg"]).all(axis=0)
        if self._equalities is not None and not (self._equalities & ~equalities).any():
            return self._source
        self._equalities = equalities if self._equalities is None else equalities & self._equalities
        lower, upper = self._sides or (
            [f"lbg[{i}]" for i in range(size)],
            [f"{'lbg' if self._equalities[i] else 'ubg'}[{i}]" for i in range(size)],
        )
        x, p, g = (f"0..{self._sizes[space] - 1}" for space in "xpg")
        lines = [
            "# Written from a CasADi problem.",
            "option presolve 0;",
            f"param p {{{p}}} default 0;",
            f"param x0 {{{x}}} default 0;",
            f"param lbx {{{x}}} default -Infinity;",
            f"param ubx {{{x}}} default Infinity;",
            *([] if self._opti else [f"param lbg {{{g}}} default -Infinity;", f"param ubg {{{g}}} default Infinity;"]),
            f"var x {{i in {x}}} >= lbx[i], <= ubx[i], := x0[i];",
            *self._shared,
            *(f"var y{i} = {text};" for i, text in enumerate(self._y)),
            f"minimize f: {self._f[0] if self._f else 0};",
            *(constraint(f"g{i}", lower[i], body, upper[i]) for i, body in enumerate(self._g)),
        ]
        self._source = {
            "path": "casadi.mod",
            "text": "\n".join(lines) + "\n",
            "keep": [f"y{i}" for i in range(len(self._y))],
            "sensitivity": [f"p[{i}]" for i in self._by],
        }
        return self._source


def nlpsol(
    nlp: Any,
    options: Any = None,
    *rest: Any,
    keep: Any = None,
    sensitivity: bool | Sequence[int] = False,
    **settings: "Unpack[Settings]",
) -> CasadiSolver:
    """A solver for CasADi's dictionary of x, p, f and g, or for an Opti. `nlpsol(name, "ipopt", nlp, options)` will do.

    `keep` is an expression whose entries results hold as `y`. `sensitivity` asks for the derivatives of f, and of y or
    else x, by all of p or by the entries that it lists.
    """
    if isinstance(nlp, str) and len(rest) in (1, 2):
        if options != "ipopt":
            raise ModelError(f"webipm has IPOPT's algorithm, and not {options}")
        nlp, options = (*rest, None)[:2]
    elif rest:
        raise TypeError("nlpsol takes a problem and its options")
    return CasadiSolver(nlp, options or {}, keep, sensitivity, settings)
