"""A Pyomo model, written as AMPL. Its mutable parameters and fixed variables may differ between instances."""

import re
from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from ._ampl import FORMS, Graph, constraint
from ._errors import ModelError
from ._link import USUAL_SITE
from ._process import Floats
from ._result import Result
from ._solver import Batch, Options, Settings, Solver, batch_of, rows_of, warm

if TYPE_CHECKING:
    from typing_extensions import Unpack

TAKEN = {
    *FORMS,
    *"""if then else in within sum setof exists forall default binary integer symbolic dimen complements and or not mod
    round Infinity instance instances""".split(),
}


def members(component: Any) -> list[Any]:
    return list(component.values()) if component.is_indexed() else [component]


def listed(components: Any) -> list[Any]:
    return [
        each for one in (components if isinstance(components, list | tuple) else [components]) for each in members(one)
    ]


class Reader:
    """Pyomo's expressions as nodes of a graph. Components are known by identity, as they cannot be compared."""

    def __init__(self) -> None:
        self.graph = Graph()
        self.variables: dict[int, Any] = {}
        self.parameters: dict[int, Any] = {}
        self.names: dict[int, str] = {}
        self._taken = set(TAKEN)
        self._nodes: dict[int, tuple[Any, int]] = {}

    def fresh(self, name: str) -> str:
        """A name that AMPL allows, and that is not one of the graph's own."""
        name = re.sub(r"[^A-Za-z0-9]+", "_", name).strip("_")
        if not re.match("[A-Za-z]", name) or re.fullmatch(r"w\d+", name):
            name = f"the_{name}"
        while name in self._taken:
            name += "_"
        self._taken.add(name)
        return name

    def node(self, root: Any) -> int:
        """Keeps its own stack, as an expression may be deeper than Python's."""
        stack = [root]
        while stack:
            item = stack[-1]
            is_operation = hasattr(item, "is_expression_type") and item.is_expression_type()
            arguments = list(item.args) if is_operation and id(item) not in self._nodes else []
            if missing := [each for each in arguments if id(each) not in self._nodes]:
                stack += reversed(missing)
                continue
            if id(stack.pop()) not in self._nodes:
                nodes = [self._nodes[id(each)][1] for each in arguments]
                self._nodes[id(item)] = (item, self._operation(item, nodes) if is_operation else self._leaf(item))
        return self._nodes[id(root)][1]

    def _leaf(self, item: Any) -> int:
        import pyomo.environ as pyo

        is_variable = hasattr(item, "is_variable_type") and item.is_variable_type()
        if not (is_variable or (getattr(item, "ctype", None) is pyo.Param and not item.is_constant())):
            return self.graph.constant(pyo.value(item))
        is_free = is_variable and not item.fixed
        (self.variables if is_free else self.parameters)[id(item)] = item
        self.names[id(item)] = self.fresh(item.name)
        return self.graph.leaf(self.names[id(item)], is_free)

    def _operation(self, item: Any, nodes: list[int]) -> int:
        from pyomo.core import expr

        apply = self.graph.apply
        if item.is_named_expression_type():
            return nodes[0]
        for kind, operation in (
            (expr.SumExpression, "add"),
            (expr.numeric_expr.MinExpression, "min"),
            (expr.numeric_expr.MaxExpression, "max"),
        ):
            if isinstance(item, kind):
                total = nodes[0] if nodes else self.graph.constant(0)
                for node in nodes[1:]:
                    total = apply(operation, total, node)
                return total
        if isinstance(item, expr.InequalityExpression):
            return apply("lt" if item.strict else "le", *nodes)
        if isinstance(item, expr.RangedExpression):
            return apply("and", *(apply("lt" if item.strict[i] else "le", *nodes[i : i + 2]) for i in (0, 1)))
        if isinstance(item, expr.UnaryFunctionExpression):
            return apply(item.getname(), *nodes)
        for kind, operation in (
            (expr.ProductExpression, "mul"),
            (expr.DivisionExpression, "div"),
            (expr.PowExpression, "pow"),
            (expr.NegationExpression, "neg"),
            (expr.EqualityExpression, "eq"),
            (expr.Expr_ifExpression, "if_else"),
        ):
            if isinstance(item, kind):
                return apply(operation, *nodes)
        raise ModelError(f"webipm lacks the operation {item.getname()} ({type(item).__name__})")


def refuse_others(model: Any) -> None:
    """An active component that is left out would make it another problem."""
    import pyomo.environ as pyo

    harmless = (pyo.Block, pyo.Constraint, pyo.Objective, pyo.Var, pyo.Param, pyo.Expression, pyo.Set, pyo.RangeSet)
    known = {kind.__name__ for kind in harmless} | {
        "SetOf",
        "Suffix",
        "ExternalFunction",
        "Port",
        "BuildAction",
        "BuildCheck",
    }
    for component in model.component_objects(active=True):
        kind = component.ctype.__name__
        is_discretized = kind == "ContinuousSet" and "scheme" in component.get_discretization_info()
        if kind not in known and not is_discretized:
            raise ModelError(f"webipm lacks Pyomo's {kind}, such as {component.name}; transform the model first")


class PyomoSolver(Solver):
    """What `from_pyomo` gives."""

    def __init__(self, model: Any, options: Options | None, keep: Any, sensitivity: Any, settings: Settings) -> None:
        import pyomo.environ as pyo

        super().__init__(options, settings)
        if not model.is_constructed():
            raise ModelError("the model is abstract; give its create_instance()")
        refuse_others(model)
        objectives = list(model.component_data_objects(pyo.Objective, active=True))
        if len(objectives) > 1:
            raise ModelError(f"the model has {len(objectives)} active objectives; deactivate all but one")
        reader = Reader()

        def side(bound: Any, absent: float) -> int:
            return reader.node(absent if bound is None else bound)

        goals = [(each, reader.node(each.expr)) for each in objectives]
        rows = []
        for each in model.component_data_objects(pyo.Constraint, active=True):
            lower = side(each.lower, -np.inf)
            rows.append((each, (lower, reader.node(each.body), lower if each.equality else side(each.upper, np.inf))))
        kept = [(each.name, reader.node(each)) for each in listed(keep)]
        declared = {id(each): i for i, each in enumerate(model.component_data_objects(pyo.Var))}
        self._variables = sorted(reader.variables.values(), key=lambda each: declared.get(id(each), len(declared)))
        bounds = [(side(each.lower, -np.inf), side(each.upper, np.inf)) for each in self._variables]
        by = listed(sensitivity)
        for each in by:
            reader.node(each)
        self._model, self._parameters, self._names = model, reader.parameters, reader.names
        for each in by:
            if id(each) not in self._parameters:
                raise ModelError(f"{getattr(each, 'name', each)} is no mutable parameter or fixed variable")

        roots = [node for _, node in (*goals, *kept)] + [n for nodes in (*(r for _, r in rows), *bounds) for n in nodes]
        shared, texts = reader.graph.write(roots)
        self._constraints = [reader.fresh(each.name) for each, _ in rows]
        outputs = [reader.fresh(f"kept {name}") for name, _ in kept]
        self._first = reader.fresh("first")
        lines = [
            "# Written from a Pyomo model.",
            "option presolve 0;",
            *(f"param {self._names[key]};" for key in self._parameters),
            f"param {self._first} {{1..{len(self._variables)}}} default 0;",
            *(line for line in shared if line.startswith("param")),
            *(
                f"var {self._names[id(each)]}{'' if each.is_continuous() else ' integer'} "
                f">= {texts[lower]}, <= {texts[upper]}, := {self._first}[{i + 1}];"
                for i, (each, (lower, upper)) in enumerate(zip(self._variables, bounds, strict=True))
            ),
            *(line for line in shared if line.startswith("var")),
            *(f"var {name} = {texts[node]};" for name, (_, node) in zip(outputs, kept, strict=True)),
            *(
                f"{'minimize' if each.is_minimizing() else 'maximize'} {reader.fresh(each.name)}: {texts[node]};"
                for each, node in goals
            ),
            *(
                constraint(name, *(texts[node] for node in nodes))
                for name, (_, nodes) in zip(self._constraints, rows, strict=True)
            ),
        ]
        self._source = {
            "path": "pyomo.mod",
            "text": "\n".join(lines) + "\n",
            "keep": outputs,
            "sensitivity": [self._names[id(each)] for each in by],
        }
        self._labels = {
            "x": [each.name for each in self._variables],
            "g": [each.name for each, _ in rows],
            "y": [name for name, _ in kept],
            "p": [each.name for each in by],
        }

    def __call__(
        self,
        values: Mapping[Any, Any] | Iterable[tuple[Any, Any]] = (),
        /,
        *,
        start: Mapping[str, Any] | None = None,
        starts: int | None = None,
        seed: int = 0,
        **named: Any,
    ) -> Result:
        """Values of parameters and starts of variables, by name or in pairs of a component and its array.

        What is left out has the value that it now has in the model.
        """
        batch = warm(self._batch(values, named), start)
        batch.starts, batch.seed = starts, seed
        fields, _ = self._solve(self._source, batch, self._constraints)
        count = len(fields["x"])
        columns = {id(each): fields["x"][:, i] for i, each in enumerate(self._variables)}
        columns |= {key: np.broadcast_to(batch.parameters[self._names[key]][:, 0], count) for key in self._parameters}

        def value(what: Any) -> Floats:
            component = self._component(what)
            kept = {name: fields["y"][:, i] for i, name in enumerate(self._labels["y"])}
            found = [columns.get(id(each), kept.get(each.name)) for each in members(component)]
            if all(column is None for column in found):
                raise ModelError(f"{component.name} is no variable of the problem; anything else must be in `keep`")
            array = np.stack([np.full(count, np.nan) if column is None else column for column in found], axis=1)
            sets = component.index_set().subsets() if component.is_indexed() else ()
            shape = [len(each) if each.isfinite() else -1 for each in sets]
            return array.reshape(count, *shape) if np.prod(shape) == len(found) else array

        return Result(fields, self._labels, value)

    def link(
        self, values: Mapping[Any, Any] | Iterable[tuple[Any, Any]] = (), /, *, site: str = USUAL_SITE, **named: Any
    ) -> str:
        """The address of this batch in the playground at `site`, as an AMPL model."""
        batch = self._batch(values, named)
        assert batch.x0 is not None
        batch.parameters[self._first] = batch.x0
        return self._link(self._source, batch, site)

    def _component(self, what: Any) -> Any:
        component = self._model.find_component(what) if isinstance(what, str) else what
        if not hasattr(component, "is_indexed"):
            raise ModelError(f"{what} is no component of the model")
        return component

    def _batch(self, values: Mapping[Any, Any] | Iterable[tuple[Any, Any]], named: Mapping[str, Any]) -> Batch:
        import pyomo.environ as pyo

        given: dict[int, Floats] = {}
        sizes: dict[str, Floats] = {}
        for what, value in (*(values.items() if isinstance(values, Mapping) else values), *named.items()):
            component = self._component(what)
            if component.ctype is not pyo.Var and not getattr(component.parent_component(), "mutable", False):
                raise ModelError(f"{component.name} is no variable, and no parameter with mutable=True")
            entries = members(component)
            rows = sizes[component.name] = rows_of(
                component.name, batch_of(component.name, value, component.is_indexed()), len(entries)
            )
            given |= {id(each): rows[:, i : i + 1] for i, each in enumerate(entries)}
        count = Batch(sizes).count() or 1

        def column(each: Any, otherwise: float | None = None) -> Floats:
            present = None if id(each) in given else present_value(each)
            if id(each) not in given and present is None and otherwise is None:
                raise ModelError(f"{each.name} has no value; give it in the call, or in the model")
            return given.get(id(each), np.full((1, 1), otherwise if present is None else present, dtype=float))

        firsts = [column(each, 0) for each in self._variables]
        x0 = np.hstack(np.broadcast_arrays(*firsts)) if firsts else np.zeros((1, 0))
        return Batch({self._names[key]: column(each) for key, each in self._parameters.items()}, x0, instances=count)


def present_value(component: Any) -> float | None:
    value: float | None = component(exception=False)
    return value


def from_pyomo(
    model: Any,
    options: Options | None = None,
    *,
    keep: Any | Sequence[Any] = (),
    sensitivity: Any | Sequence[Any] = (),
    **settings: "Unpack[Settings]",
) -> PyomoSolver:
    """A solver for the model's structure as it is now. The model itself is never changed.

    `keep` lists variables and named expressions that results hold as `y`. `sensitivity` lists the mutable parameters
    or fixed variables by which f, and y or else x, are differentiated.
    """
    return PyomoSolver(model, options, keep, sensitivity, settings)
