"""A solver's model code as C, compiled for this processor and kept under .cache/."""

import hashlib
import os
import pathlib
import platform
import shlex
import shutil
import subprocess
import sys
import tempfile

import casadi

CACHE = pathlib.Path(__file__).resolve().parents[2] / ".cache" / "peers"
COMPILER = shlex.split(os.environ.get("CC") or "cc")
# -O3 gains nothing more.
FLAGS = ["-O2", "-march=native", "-fPIC", "-shared"]


class CompilerError(Exception):
    pass


def source_of(function: casadi.Function) -> str:
    """CasADi's derivatives repeat many expressions, which are merged first."""
    inputs = function.sx_in()
    outputs = casadi.cse(function.call(inputs))
    code = casadi.CodeGenerator("model")
    code.add(casadi.Function(function.name(), inputs, outputs, function.name_in(), function.name_out()))
    return str(code.dump())


def library_of(source: str, flags: list[str]) -> pathlib.Path:
    # Code for one machine may not run on another.
    digest = hashlib.sha256(repr([source, COMPILER, flags, platform.node()]).encode()).hexdigest()
    return CACHE / f"{digest[:16]}.so"


def require_compiler() -> None:
    if not shutil.which(COMPILER[0]):
        raise CompilerError(
            f"The peers' model code needs a C compiler, and there is no `{COMPILER[0]}`. Install GCC or Clang, "
            "name one in CC, or leave those peers out with `--solvers ipopt-interpreted cpu gpu`."
        )


def build(source: str, flags: list[str]) -> None:
    CACHE.mkdir(parents=True, exist_ok=True)
    # A build that is cut short must leave no library.
    with tempfile.TemporaryDirectory(dir=CACHE) as folder:
        pathlib.Path(folder, "model.c").write_text(source)
        command = [*COMPILER, *flags, "model.c", "-o", "model.so", "-lm"]
        if subprocess.run(command, cwd=folder).returncode != 0:
            raise CompilerError(f"`{shlex.join(command)}` failed on the peers' model code. CC names the compiler.")
        pathlib.Path(folder, "model.so").replace(library_of(source, flags))


def compiled_functions(solver: casadi.Function, may_fuse: bool) -> dict[str, casadi.Function]:
    """All that the solver evaluates, as the `cache` option of a new solver takes it."""
    flags = FLAGS if may_fuse else [*FLAGS, "-ffp-contract=off"]
    sources = {name: source_of(solver.get_function(name)) for name in solver.get_function()}
    missing = [source for source in sources.values() if not library_of(source, flags).exists()]
    if missing:
        require_compiler()
        print(f"Compiling {sum(map(len, missing)) // 1000:,} kB of C for a peer, into .cache/.", file=sys.stderr)
    for source in missing:
        build(source, flags)
    return {name: casadi.external(name, str(library_of(source, flags))) for name, source in sources.items()}
