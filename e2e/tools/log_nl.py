"""Solves .nl files with the IPOPT in CasADi, and prints its log for each, with the info strings.

Standard input holds a JSON list of {"file": ..., "options": {...}}. A form feed ends each log.
"""

import json
import sys

from casadi_nl import solve

for job in json.load(sys.stdin):
    solve(job["file"], {"print_info_string": "yes", **job["options"]})
    print("\f", flush=True)
