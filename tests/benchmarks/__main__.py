"""python -m tests.benchmarks [peers | alone | scale]; with no argument, peers and scale."""

import sys

from tests.benchmarks import peers, scale
from tests.benchmarks.measure import import_all_of_dtsym

parts = sys.argv[1:] or ["scale", "peers"]
if not set(parts) <= {"peers", "alone", "scale"}:
    sys.exit(__doc__)
import_all_of_dtsym()
for part in parts:
    scale.report() if part == "scale" else peers.report(with_peers=part == "peers")
    print()
