"""Solves .nl files with the IPOPT in CasADi, and prints a line of JSON for each.

Standard input holds a JSON list of {"file": ..., "options": {...}}.
"""

import json
import math
import sys

from casadi_nl import read, solve

for job in json.load(sys.stdin):
    try:
        read(job["file"])
    except RuntimeError:
        print(json.dumps({"status": "Unreadable"}))
        continue
    objective, stats = solve(job["file"], {"print_level": 0, **job["options"]})
    outcome = {"status": stats["return_status"], "iterations": stats.get("iter_count")}
    print(json.dumps({**outcome, "objective": objective if math.isfinite(objective) else None}))
