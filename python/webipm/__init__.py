"""Batches of nonlinear programs, solved with IPOPT's algorithm by the `webipm` command."""

from ._casadi import CasadiSolver, nlpsol
from ._errors import CommandNotFound, ModelError, ModelWarning, WebipmError
from ._files import FileSolver, load
from ._process import close
from ._pyomo import PyomoSolver, from_pyomo
from ._result import Result

__all__ = [
    "CasadiSolver",
    "CommandNotFound",
    "FileSolver",
    "ModelError",
    "ModelWarning",
    "PyomoSolver",
    "Result",
    "WebipmError",
    "close",
    "from_pyomo",
    "load",
    "nlpsol",
]
