"""python -m tests.benchmarks [peers | alone | worked | others | scale]...; by default, all but alone."""

import sys
from importlib import import_module

from tests.benchmarks import peers, scale, worked
from tests.benchmarks.measure import import_all_of_dtsym

# The peers come last, since what they import would count as dtsym's memory.
PARTS = {
    "scale": scale.report,
    "worked": worked.report,
    "alone": lambda: peers.report(with_peers=False),
    "peers": peers.report,
    "others": lambda: import_module("tests.benchmarks.other_kinds").report(),
}

names = sys.argv[1:] or [name for name in PARTS if name != "alone"]
if not set(names) <= PARTS.keys():
    sys.exit(__doc__)
import_all_of_dtsym()
for name in names:
    PARTS[name]()
    print(flush=True)
