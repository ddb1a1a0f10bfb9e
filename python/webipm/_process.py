"""The one `webipm pipe` process, and the frames that pass to and from it (see src/cli/pipe/)."""

import atexit
import contextlib
import json
import math
import os
import shutil
import signal
import struct
import subprocess
import sys
import tempfile
import threading
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._errors import CommandNotFound, ModelError, WebipmError

Floats = NDArray[np.float64]
Header = dict[str, Any]

PROTOCOL_VERSION = 1
MOST_HEADER_BYTES = 2**26
MOST_NUMBER_BYTES = 2**30
PREFIX = struct.Struct("<II")

HOW_TO_INSTALL = """It needs Node 20.19 or later. Install it from the git URL that this package came from:
    npm install git+URL                              for this folder and those below it
    npm install -g --install-links git+URL           for everywhere
Or set the environment variable WEBIPM to its path; in a checkout that is .config/webipm.js."""


def find_command() -> list[str]:
    """By the variable WEBIPM, on the PATH, or where npm installs it for this folder."""
    named = os.environ.get("WEBIPM")
    if named and named.endswith(".js") and os.path.isfile(named):
        return ["node", named]
    local = [str(folder / "node_modules" / ".bin") for folder in (Path.cwd(), *Path.cwd().parents)]
    found = shutil.which(named or "webipm", path=os.pathsep.join([*os.get_exec_path(), *local]))
    if found is None:
        cause = f"WEBIPM is {named}, which is no command." if named else "The webipm command was not found."
        raise CommandNotFound(f"{cause} {HOW_TO_INSTALL}")
    return [found]


class Process:
    def __init__(self) -> None:
        command = find_command()
        # A file never fills up, as a pipe that nobody reads would.
        self._errors = tempfile.TemporaryFile()
        try:
            # In a group of its own, so that Ctrl+C at an idle prompt does not reach it. It ends when its input does.
            self._child = subprocess.Popen(
                [*command, "pipe"],
                bufsize=0,
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=self._errors,
                start_new_session=True,
                creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
            )
        except OSError as error:
            self._errors.close()
            raise CommandNotFound(f"{command[0]} cannot be run: {error.strerror}. {HOW_TO_INSTALL}") from None
        assert self._child.stdin and self._child.stdout
        self._input, self._output = self._child.stdin, self._child.stdout
        self.released: list[int] = []
        """Problems that nothing uses any more. A finalizer may run within a request, so it only notes them."""

    @property
    def is_alive(self) -> bool:
        return not self._input.closed and self._child.poll() is None

    def greet(self) -> None:
        try:
            greeting, _ = self.receive()
        except WebipmError as error:
            raise CommandNotFound(f"The command is too old or cannot start: {error}\n{HOW_TO_INSTALL}") from None
        if greeting.get("protocol") != PROTOCOL_VERSION:
            raise CommandNotFound(f"{greeting.get('version')} does not fit this package; install both from one release")

    def send(self, header: Mapping[str, Any], arrays: Mapping[str, Floats] | None = None) -> None:
        arrays = arrays or {}
        given = {name: value for name, value in header.items() if value is not None}
        text = json.dumps({**given, "arrays": [[name, *array.shape] for name, array in arrays.items()]}).encode()
        size = 8 * sum(array.size for array in arrays.values())
        if len(text) > MOST_HEADER_BYTES:
            raise ModelError(f"the model is longer than the limit of {MOST_HEADER_BYTES >> 20} MB")
        if size > MOST_NUMBER_BYTES:
            raise ModelError(f"the arrays are larger than the limit of {MOST_NUMBER_BYTES >> 20} MB; split the batch")
        try:
            self._write(PREFIX.pack(len(text), size) + text)
            for array in arrays.values():
                self._write(array.astype("<f8", copy=False).tobytes())
        except OSError:
            raise self._death() from None

    def receive(self) -> tuple[Header, dict[str, Floats]]:
        header_bytes, number_bytes = PREFIX.unpack(self._read(PREFIX.size))
        if header_bytes > 4 * MOST_HEADER_BYTES:
            raise WebipmError("the webipm process wrote something that is not its protocol")
        header: Header = json.loads(self._read(header_bytes))
        numbers = np.frombuffer(self._read(number_bytes), "<f8")
        if header["kind"] == "refused":
            raise (ModelError if header["isInput"] else WebipmError)(header["message"])
        arrays, at = {}, 0
        for name, *shape in header["arrays"]:
            arrays[name] = numbers[at : (at := at + math.prod(shape))].reshape(shape)
        return header, arrays

    def end(self) -> None:
        if self._child.poll() is None:
            if sys.platform == "win32":
                self._child.kill()
            else:
                with contextlib.suppress(ProcessLookupError):
                    os.killpg(self._child.pid, signal.SIGKILL)
        self.let_go()
        self._child.wait()

    def let_go(self) -> None:
        for file in (self._input, self._output, self._errors):
            file.close()

    def _write(self, data: bytes) -> None:
        rest = memoryview(data)
        while rest:
            rest = rest[self._input.write(rest) :]

    def _read(self, size: int) -> bytearray:
        data = bytearray()
        while len(data) < size:
            piece = self._output.read(min(size - len(data), 2**20))
            if not piece:
                raise self._death()
            data += piece
        return data

    def _death(self) -> WebipmError:
        with contextlib.suppress(subprocess.TimeoutExpired):
            self._child.wait(5)
        self._errors.seek(0)
        said = self._errors.read()[-4000:].decode(errors="replace").strip()
        self.end()
        status = self._child.returncode
        how = f"was ended by {signal.Signals(-status).name}" if status < 0 else f"ended with status {status}"
        return WebipmError(f"the webipm process {how}" + (f":\n{said}" if said else "; the next call starts another"))


_lock = threading.RLock()
_shared: Process | None = None


@contextlib.contextmanager
def conversation() -> Iterator[Process]:
    """The process, for one thread at a time. An exchange that is broken off ends it, and the next starts another."""
    global _shared
    with _lock:
        try:
            if _shared is None or not _shared.is_alive:
                close()
                _shared = Process()
                _shared.greet()
            while _shared.released:
                _shared.send({"kind": "release", "id": _shared.released.pop()})
            yield _shared
        except ModelError:
            raise
        except BaseException:
            close()
            raise


def close() -> None:
    """Ends the process, and frees its memory. Solvers stay usable: their next call compiles again."""
    global _shared
    process, _shared = _shared, None
    if process:
        process.end()


def _after_fork() -> None:
    """A child that kept the pipes would mix its requests with its parent's, and keep the process alive."""
    global _shared, _lock
    if _shared:
        _shared.let_go()
    _shared, _lock = None, threading.RLock()


atexit.register(close)
if sys.platform != "win32":
    os.register_at_fork(after_in_child=_after_fork)
