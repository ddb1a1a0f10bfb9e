"""A .mod or .nl file, with arrays for its parameters."""

import os
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from ._errors import ModelError
from ._link import USUAL_SITE
from ._process import Floats, Header
from ._result import Result
from ._solver import Batch, Options, Settings, Solver, batch_of, plain, warm

if TYPE_CHECKING:
    from typing_extensions import Unpack

Path = str | os.PathLike[str]


class FileSolver(Solver):
    """What `load` gives."""

    def __init__(self, source: Header, options: Options | None, settings: Settings) -> None:
        super().__init__(options, settings)
        self._source = source

    def __call__(
        self,
        parameters: Mapping[str, Any] | None = None,
        /,
        *,
        instances: int | None = None,
        seed: int = 0,
        start: Mapping[str, Any] | None = None,
        starts: int | None = None,
        **named: Any,
    ) -> Result:
        """Each parameter is a number, or an array with the batch's axis first; one row stands for all instances."""
        batch = Batch(_rows({**(parameters or {}), **named}), instances=instances, seed=seed, starts=starts)
        fields, description = self._solve(self._source, warm(batch, start))
        kept = dict(zip(self._source["keep"], description["kept"], strict=False))
        names = {
            "x": description["variables"],
            "g": description["constraints"],
            "y": [entry for each in description["kept"] for entry in each["entries"]],
            "p": description["by"],
        }

        def value(name: str) -> Floats:
            if name not in kept:
                return _variable(name, names["x"], fields["x"])
            columns = {entry: i for i, entry in enumerate(names["y"])}
            array = np.full((len(fields["y"]), *kept[name]["shape"]), np.nan)
            entries = fields["y"][:, [columns[entry] for entry in kept[name]["entries"]]]
            array.reshape(len(array), -1)[:, kept[name]["places"]] = entries
            return array

        return Result(fields, names, value)

    def link(
        self,
        parameters: Mapping[str, Any] | None = None,
        /,
        *,
        instances: int | None = None,
        seed: int = 0,
        site: str = USUAL_SITE,
        **named: Any,
    ) -> str:
        """The address of this batch in the playground at `site`."""
        if self._source["path"].lower().endswith(".nl"):
            raise ModelError("there are no links to .nl files; drop the file on the playground")
        batch = Batch(_rows({**(parameters or {}), **named}), instances=instances, seed=seed)
        return self._link(self._source, batch, site)


def _rows(parameters: Mapping[str, Any]) -> dict[str, Floats]:
    return {name: batch_of(name, value, False) for name, value in parameters.items()}


def _variable(name: str, names: list[str], x: Floats) -> Floats:
    """With an axis for each subscript, in the order in which its members first appear. Gaps are NaN."""
    if name in names:
        return x[:, names.index(name)]
    found = {i: each[len(name) + 1 : -1].split(",") for i, each in enumerate(names) if each.startswith(f"{name}[")}
    if not found:
        raise ModelError(f"{name} is no variable; anything else must be in `keep`")
    members = list(zip(*found.values(), strict=False))
    axes = [{member: i for i, member in enumerate(dict.fromkeys(axis))} for axis in members]
    array = np.full((len(x), *map(len, axes)), np.nan)
    places = [[axis[member] for member in column] for axis, column in zip(axes, members, strict=True)]
    array.reshape(len(x), -1)[:, np.ravel_multi_index(places, array.shape[1:])] = x[:, list(found)]
    return array


def _listed(given: Path | Sequence[Path]) -> list[str]:
    items = [given] if isinstance(given, str | os.PathLike) else given
    return list(dict.fromkeys(os.fspath(item) for item in items))


def load(
    path: Path,
    options: Options | None = None,
    *,
    data: Path | Sequence[Path] = (),
    set: Options | None = None,
    keep: str | Sequence[str] = (),
    sensitivity: str | Sequence[str] = (),
    **settings: "Unpack[Settings]",
) -> FileSolver:
    """A solver for a .mod, .run or .nl file. The keywords are the command line's flags."""
    model, *files = [os.path.abspath(file) for file in (path, *_listed(data))]
    for file in (model, *files):
        os.stat(file)
    source = {"path": model, "data": files, "set": plain(set), "keep": _listed(keep)}
    return FileSolver({**source, "sensitivity": _listed(sensitivity)}, options, settings)
