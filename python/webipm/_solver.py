"""What the ways in share: a model that stays compiled in the process, and its batches."""

import itertools
import numbers
import warnings
import weakref
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Literal, TypedDict

import numpy as np
from tqdm.auto import tqdm

from ._errors import ModelError, ModelWarning
from ._link import link_to
from ._process import Floats, Header, Process, conversation

_ids = itertools.count()

Options = Mapping[str, Any]


class Settings(TypedDict, total=False):
    """Where a solver works. Without `progress`, a bar appears at a terminal or in a notebook after a second."""

    backend: Literal["cpu", "gpu", "auto"]
    workers: int
    progress: bool


@dataclass
class Batch:
    """Each array has one row for all instances, or a row for each."""

    parameters: dict[str, Floats]
    x0: Floats | None = None
    lam_x0: Floats | None = None
    lam_g0: Floats | None = None
    instances: int | None = None
    seed: int = 0
    starts: int | None = None

    def count(self) -> int | None:
        arrays = {**self.parameters, "x0": self.x0, "lam_x0": self.lam_x0, "lam_g0": self.lam_g0}
        sizes = {name: len(array) for name, array in arrays.items() if array is not None and len(array) != 1}
        if self.instances is not None:
            sizes["instances"] = self.instances
        if len(set(sizes.values())) > 1:
            raise ModelError(f"the batch's sizes differ: {', '.join(f'{name} has {n}' for name, n in sizes.items())}")
        if 0 in sizes.values():
            raise ModelError(f"{next(iter(sizes))} has no instances")
        return next(iter(sizes.values()), None)


def floats(name: str, value: Any) -> Floats:
    try:
        if value is None or np.iscomplexobj(value := value.full() if hasattr(value, "full") else value):
            raise TypeError(f"not {type(value).__name__}")
        return np.array(value, dtype=np.float64)
    except Exception as error:
        raise ModelError(f"{name} must be real numbers: {error}") from None


def rows_of(name: str, value: Any, size: int) -> Floats:
    """A number, a vector of `size` entries or a batch of those, as rows."""
    array = floats(name, value)
    if array.ndim == 0 or array.shape in ((1,), (1, 1)):
        return np.full((1, size), array.item())
    if array.shape in ((size,), (size, 1)):
        return array.reshape(1, size)
    if array.shape[1:] in ((size,), (size, 1)) or (size == 1 and array.ndim == 1):
        return array.reshape(len(array), size)
    raise ModelError(f"{name} has the shape {array.shape}, and must have ({size},), or (instances, {size}) for a batch")


def plain(settings: Options | None) -> dict[str, float | str]:
    """Values as JSON can hold them."""

    def convert(name: str, value: Any) -> float | str:
        if isinstance(value, numbers.Real):
            return float(value) if np.isfinite(float(value)) else str(float(value)).replace("inf", "Infinity")
        if isinstance(value, str):
            return value
        raise ModelError(f"{name} must be a number or a string, not {type(value).__name__}")

    return {name: convert(name, value) for name, value in (settings or {}).items()}


class Solver:
    def __init__(self, options: Options | None, settings: Settings) -> None:
        if unknown := settings.keys() - Settings.__annotations__.keys():
            raise TypeError(f"unexpected argument {min(unknown)}; IPOPT's options go in the dictionary `options`")
        self.compilations = 0
        """How often the model has been compiled."""
        self._options = plain(options)
        self._settings = settings
        self._held: tuple[Process, int, object, Header] | None = None
        self._release: Callable[[], object] = lambda: None

    def __getstate__(self) -> dict[str, Any]:
        """A copy holds nothing in the process, and has nothing to release."""
        return {**self.__dict__, "_held": None, "_release": bool}

    def _request(self, source: Header, batch: Batch, identity: int) -> tuple[Header, dict[str, Floats]]:
        header = {"kind": "compile", "id": identity, "options": self._options, "seed": int(batch.seed), **source}
        return header, {name: array[:1] for name, array in batch.parameters.items()}

    def _compiled(self, process: Process, source: Header, batch: Batch) -> tuple[int, Header]:
        """Compiles only for another text, other parameters than last time, or new values of those that shape it."""

        def key(description: Header) -> object:
            shaping = description["shaping"]
            given = batch.parameters.items()
            return source, {name: array[0].tobytes() if name in shaping else array.shape[1] for name, array in given}

        if self._held and self._held[0] is process and self._held[2] == key(self._held[3]):
            return self._held[1], self._held[3]
        self._release()
        self._held, identity = None, next(_ids)
        process.send(*self._request(source, batch, identity))
        description, _ = process.receive()
        self._held = (process, identity, key(description), description)
        self._release = weakref.finalize(self, process.released.append, identity)
        self.compilations += 1
        for warning in description["warnings"]:
            warnings.warn(warning, ModelWarning, stacklevel=4)
        return identity, description

    def _solve(
        self, source: Header, batch: Batch, constraints: Sequence[str] | None = None
    ) -> tuple[dict[str, Any], Header]:
        """The result's fields, and the model's description. `constraints` may name some that the model dropped."""
        count, done = batch.count(), 0
        try:
            with conversation() as process:
                identity, description = self._compiled(process, source, batch)
                count = count or description["instances"]
                places = {name: i for i, name in enumerate(constraints or description["constraints"])}
                rows = [places[name] for name in description["constraints"]]
                # CasADi's multipliers are those of a minimum, and AMPL's are gains of the objective.
                sign = 1.0 if description["maximizes"] else -1.0
                start = _start(batch, sign, len(description["variables"]), rows, len(places))
                workers, starts = self._settings.get("workers"), batch.starts
                request = {"kind": "solve", "id": identity, "instances": int(count), "seed": int(batch.seed)}
                place = {"backend": self._settings.get("backend", "cpu"), "workers": workers and int(workers)}
                process.send({**request, **place, "starts": starts and int(starts)}, {**batch.parameters, **start})
                arrays: dict[str, Floats] = {}
                words: dict[int, Any] = {}
                with _bar(count, self._settings.get("progress")) as bar:
                    while (frame := process.receive())[0]["kind"] == "results":
                        instances = frame[1]["instance"][:, 0].astype(int)
                        arrays = arrays or {name: np.empty((count, part.shape[1])) for name, part in frame[1].items()}
                        for name, part in frame[1].items():
                            arrays[name][instances] = part
                        words.update(zip(instances.tolist(), frame[0]["words"], strict=True))
                        done += len(instances)
                        bar.update(len(instances))
        except KeyboardInterrupt:
            raise KeyboardInterrupt(f"webipm was stopped after {done:,} of {count or 1:,} instances") from None
        lam_g = np.zeros((count, len(places)))
        lam_g[:, rows] = sign * arrays["duals"]
        fields = _fields(arrays, [words[i] for i in range(count)], description)
        return {**fields, "lam_g": lam_g, "lam_x": sign * arrays["boundDuals"]}, description

    def _link(self, source: Header, batch: Batch, site: str) -> str:
        count = batch.count()
        with conversation() as process:
            identity = next(_ids)
            process.send(*self._request({**source, "texts": True}, batch, identity))
            description, _ = process.receive()
            process.released.append(identity)
        columns = {
            entry: array[:, i]
            for name, array in batch.parameters.items()
            for i, entry in enumerate(description["entries"][name])
        }
        rest = {"set": source.get("set", {}), "options": self._options, "seed": int(batch.seed)}
        return link_to(
            site, description["texts"], columns, int(count or description["instances"]), rest, "text" in source
        )


def _bar(count: int, progress: bool | None) -> Any:
    disable = None if progress is None else not progress
    return tqdm(total=count, unit=" instances", disable=disable, delay=0 if progress else 1, leave=bool(progress))


def _start(batch: Batch, sign: float, variables: int, rows: list[int], constraints: int) -> dict[str, Floats]:
    if batch.x0 is None:
        return {}
    start = {".variables": rows_of("the start", batch.x0, variables)}
    # Zeros are what CasADi means by no multipliers.
    if any(part is not None and part.any() for part in (batch.lam_x0, batch.lam_g0)):
        bounds = rows_of("the start's lam_x", 0 if batch.lam_x0 is None else batch.lam_x0, variables)
        duals = rows_of("the start's lam_g", 0 if batch.lam_g0 is None else batch.lam_g0, constraints)
        start[".duals"] = sign * duals[:, rows]
        start[".lowerMultipliers"] = sign * np.minimum(bounds, 0)
        start[".upperMultipliers"] = sign * np.maximum(bounds, 0)
    return start


def _fields(arrays: Mapping[str, Floats], words: list[Any], description: Header) -> dict[str, Any]:
    statuses, messages, flags, notes = zip(*words, strict=True)
    status = np.array(statuses)
    fields = {
        "x": arrays["variables"],
        "f": arrays["objective"][:, 0],
        "status": status,
        "success": np.isin(status, ("optimal", "acceptable")),
        "iterations": arrays["iterations"][:, 0].astype(int),
        "message": np.array(messages, dtype=object),
        "warnings": list(notes),
    }
    if description["kept"]:
        fields["y"] = arrays["values"]
    if description["by"]:
        slopes = arrays["sensitivities"].reshape(len(status), len(description["by"]), -1).transpose(0, 2, 1)
        fields["df_dp"] = slopes[:, 0]
        fields["dy_dp" if description["kept"] else "dx_dp"] = slopes[:, 1:]
        fields["sensitivity_flag"] = np.array(flags)
    return fields


def warm(batch: Batch, start: Mapping[str, Any] | None) -> Batch:
    """The batch, started from an earlier result. `x` is all that it needs."""
    if start is not None:
        if not isinstance(start, Mapping) or "x" not in start:
            raise ModelError('start must be an earlier result, or a dictionary with "x"')
        batch.x0, batch.lam_x0, batch.lam_g0 = (
            np.atleast_2d(floats(f"the start's {key}", start[key])) if key in start else None
            for key in ("x", "lam_x", "lam_g")
        )
    return batch


def batch_of(name: str, value: Any, is_indexed: bool) -> Floats:
    """A parameter's rows. The first axis is the batch's, unless it is the only one of an indexed parameter."""
    array = floats(name, value)
    if array.ndim == 0 or (is_indexed and array.ndim == 1):
        return array.reshape(1, -1)
    return array.reshape(len(array), int(np.prod(array.shape[1:])))
