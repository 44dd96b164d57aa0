"""Times the queries that languages.js sends, a line of JSON each, and answers with a line of milliseconds."""

import json
import sys
import time

import numpy as np
import soilgreen

with soilgreen.open(sys.argv[1]) as soil:
    for line in sys.stdin:
        times = []
        for frequency, *points in json.loads(line):
            sources, receivers = (np.reshape(flat, (-1, 2)) for flat in points)
            started = time.perf_counter()
            soil.matrix("psv", frequency, sources, receivers)
            times.append(1e3 * (time.perf_counter() - started))
        print(json.dumps(times), flush=True)
