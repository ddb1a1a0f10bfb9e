from collections.abc import Callable, Iterator, Mapping
from typing import Any

from ._process import Floats


class Result(Mapping[str, Any]):
    """Arrays with a row for each instance, by key or as attributes: `result["x"]` is `result.x`."""

    def __init__(self, fields: dict[str, Any], names: dict[str, list[str]], value: Callable[[Any], Floats]) -> None:
        self._fields = fields
        self._value = value
        self.names = names
        """Of the entries of `x`, `g`, `y` and `p`."""

    def value(self, what: Any) -> Floats:
        """A CasADi expression, a Pyomo variable or a name of a .mod file, in its own shape after the batch's axis."""
        return self._value(what)

    def __getitem__(self, key: str) -> Any:
        return self._fields[key]

    def __iter__(self) -> Iterator[str]:
        return iter(self._fields)

    def __len__(self) -> int:
        return len(self._fields)

    def __getattr__(self, key: str) -> Any:
        if key.startswith("_") or key not in self._fields:
            raise AttributeError(f"a result has no {key}")
        return self._fields[key]

    def __repr__(self) -> str:
        return f"<Result: {self['success'].sum()} of {len(self['f'])} solved; {', '.join(self)}>"
