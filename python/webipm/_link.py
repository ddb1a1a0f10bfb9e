"""A link to the playground, in version 1 of its format (see src/playground/storage/)."""

import base64
import csv
import io
import json
import math
import zlib
from collections.abc import Mapping
from pathlib import PurePath
from typing import Any

import numpy as np

from ._ampl import number
from ._errors import ModelError
from ._process import Floats

USUAL_SITE = "http://127.0.0.1:8417/"
MOST_UNPACKED_BYTES = 2_000_000


def data_file(values: Mapping[str, float]) -> str:
    """For a model that we wrote, whose parameters have one whole number for a subscript, or none."""
    lines: dict[str, list[str]] = {}
    for entry, value in values.items():
        name, _, subscript = entry.rstrip("]").partition("[")
        lines.setdefault(name, []).append(f"{subscript} {number(value)}".strip())
    return "".join(f"param {name} := {'  '.join(items)};\n" for name, items in lines.items())


def link_to(
    site: str,
    texts: list[dict[str, str]],
    columns: Mapping[str, Floats],
    count: int,
    source: Mapping[str, Any],
    is_ours: bool,
) -> str:
    """`texts` are the model and its files. What differs between instances becomes a table.

    The rest is data where we wrote the model. In a user's it is settings, which override the data that it has.
    """
    model, *files = [{"name": PurePath(file["name"]).name, "text": file["text"]} for file in texts]
    shared = {
        name: float(c[0]) for name, c in columns.items() if (c == c[0]).all() and (is_ours or math.isfinite(c[0]))
    }
    varying = {name: np.broadcast_to(column, count) for name, column in columns.items() if name not in shared}
    if is_ours:
        files.append({"name": "values.dat", "text": data_file(shared)})
        shared = {}
    if varying:
        table = io.StringIO()
        writer = csv.writer(table, lineterminator="\n", quoting=csv.QUOTE_ALL)
        writer.writerow(varying)
        for row in zip(*varying.values(), strict=True):
            writer.writerow(repr(float(value)).replace("inf", "Infinity") for value in row)
        files.append({"name": "instances.csv", "text": f"sep=,\n{table.getvalue()}"})
    if words := [name for name, value in source["set"].items() if isinstance(value, str)]:
        raise ModelError(f"a link can only set numbers; give {words[0]} its value in a data file")
    whole = {**source, "model": model, "files": files, "set": {**source["set"], **shared}}
    work = {"webipm": 1, "source": whole if varying else {**whole, "instances": count}, "batching": "iteration"}
    text = json.dumps(work, separators=(",", ":")).encode()
    if len(text) > MOST_UNPACKED_BYTES:
        raise ModelError("the model and its instances are more than the 2 MB that a link holds; try fewer instances")
    return f"{site}#link=1..{base64.urlsafe_b64encode(zlib.compress(text, 9)).decode().rstrip('=')}"
