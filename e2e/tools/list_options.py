"""Prints the manual of the options of the IPOPT in CasADi, in the form that has each one's type and range."""

import casadi

x = casadi.SX.sym("x")
wanted = {"print_options_documentation": "yes", "print_advanced_options": "yes", "print_options_mode": "doxygen"}
casadi.nlpsol("solver", "ipopt", {"x": x, "f": x * x}, {"ipopt": wanted})
