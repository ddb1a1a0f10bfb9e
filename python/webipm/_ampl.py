"""Writes a graph of operations as AMPL text. What is used twice gets a name, so the text grows as the graph does."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from ._errors import ModelError

SUM, PRODUCT, ATOM = range(3)
MOST_DEPTH = 20
MOST_CHARACTERS = 1000


@dataclass(frozen=True)
class Form:
    """How an operation is written: how tightly it binds, and how tightly each argument must."""

    template: str
    level: int = ATOM
    needs: tuple[int, ...] = (SUM, SUM, SUM)


def test(condition: str) -> Form:
    return Form(f"(if {condition} then 1 else 0)")


FUNCTIONS = "sqrt exp log log10 sin cos tan asin acos atan sinh cosh tanh asinh acosh atanh abs floor ceil".split()
FORMS = {
    **{name: Form(f"{name}({{0}})") for name in FUNCTIONS},
    **{name: Form(f"{name}({{0}}, {{1}})") for name in ("atan2", "min", "max")},
    "add": Form("{0} + {1}", SUM, (SUM, PRODUCT)),
    "sub": Form("{0} - {1}", SUM, (SUM, PRODUCT)),
    "mul": Form("{0} * {1}", PRODUCT, (PRODUCT, ATOM)),
    "div": Form("{0} / {1}", PRODUCT, (PRODUCT, ATOM)),
    "fmod": Form("({0} mod {1})", ATOM, (ATOM, ATOM)),
    "pow": Form("{0}^{1}", PRODUCT, (ATOM, ATOM)),
    "neg": Form("-{0}", SUM, (ATOM,)),
    "sq": Form("{0}^2", PRODUCT, (ATOM,)),
    "twice": Form("2 * {0}", PRODUCT, (ATOM,)),
    "inv": Form("1 / {0}", PRODUCT, (ATOM,)),
    "log1p": Form("log(1 + {0})", ATOM, (PRODUCT,)),
    "expm1": Form("exp({0}) - 1", SUM),
    "hypot": Form("sqrt({0}^2 + {1}^2)", ATOM, (ATOM, ATOM)),
    "sign": Form("(if {0} > 0 then 1 else if {0} < 0 then -1 else 0)"),
    "copysign": Form("(if {1} < 0 then -abs({0}) else abs({0}))"),
    "remainder": Form("{0} - {1} * round({0} / {1})", SUM, (ATOM, ATOM)),
    "lt": test("{0} < {1}"),
    "le": test("{0} <= {1}"),
    "eq": test("{0} = {1}"),
    "ne": test("{0} <> {1}"),
    "not": test("{0} = 0"),
    "and": test("{0} <> 0 and {1} <> 0"),
    "or": test("{0} <> 0 or {1} <> 0"),
    "if_else_zero": Form("(if {0} <> 0 then {1} else 0)"),
    "if_else": Form("(if {0} <> 0 then {1} else {2})"),
}


def number(value: float) -> str:
    if math.isnan(value):
        raise ModelError("the model holds the constant NaN")
    return repr(float(value)).replace("inf", "Infinity").removesuffix(".0")


class Graph:
    """Nodes are numbers, and equal ones are one."""

    def __init__(self) -> None:
        self._nodes: list[tuple[Form, tuple[int, ...]]] = []
        self._known: dict[tuple[str, tuple[int, ...]], int] = {}
        self._varies: list[bool] = []

    def leaf(self, name: str, is_variable: bool = False) -> int:
        return self._add(Form(name, SUM if name.startswith("-") else ATOM), (), is_variable)

    def constant(self, value: float) -> int:
        return self.leaf(number(value))

    def apply(self, operation: str, *arguments: int) -> int:
        if operation not in FORMS:
            raise ModelError(f"webipm lacks the operation {operation}")
        return self._add(FORMS[operation], arguments, any(self._varies[each] for each in arguments))

    def _add(self, form: Form, arguments: tuple[int, ...], varies: bool) -> int:
        node = self._known.setdefault((form.template, arguments), len(self._nodes))
        if node == len(self._nodes):
            self._nodes.append((form, arguments))
            self._varies.append(varies)
        return node

    def write(self, roots: Sequence[int]) -> tuple[list[str], dict[int, str]]:
        """The declarations of what is shared, and the text of each root."""
        uses = [0] * len(self._nodes)
        for root in set(roots):
            uses[root] += 1
        for node, (form, arguments) in reversed(list(enumerate(self._nodes))):
            for i, argument in enumerate(arguments if uses[node] else ()):
                uses[argument] += form.template.count(f"{{{i}}}")
        declarations: list[str] = []
        written: dict[int, tuple[str, int, int]] = {}
        for node, (form, arguments) in enumerate(self._nodes):
            if not uses[node]:
                continue
            parts = [written[argument] for argument in arguments]
            texts = [text if level >= need else f"({text})" for (text, level, _), need in zip(parts, form.needs)]  # noqa: B905
            # A long sum is one level of nesting.
            depths = [depth + (i > 0 or form.level != SUM or level != SUM) for i, (_, level, depth) in enumerate(parts)]
            text, level, depth = form.template.format(*texts), form.level, max(depths, default=0)
            if arguments and (uses[node] > 1 or depth > MOST_DEPTH or len(text) > MOST_CHARACTERS):
                name = f"w{len(declarations)}"
                declarations.append(f"var {name} = {text};" if self._varies[node] else f"param {name} := {text};")
                text, level, depth = name, ATOM, 0
            written[node] = (text, level, depth)
        return declarations, {root: written[root][0] for root in roots}


def constraint(name: str, lower: str, body: str, upper: str) -> str:
    if lower == upper:
        return f"subject to {name}: {body} = {lower};"
    return f"subject to {name}: {lower} <= {body} <= {upper};"
