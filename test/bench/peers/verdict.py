"""The verdict's sums in numpy: python3 verdict.py TRACE.csv RUNS. Channel 27, stringent mask, 10 kHz RBW."""
import json
import sys
import time

import numpy as np

LOW_HZ, HIGH_HZ, BAND_HZ, NOISE_BANDWIDTH_HZ = 548e6, 554e6, 500e3, 1.0645 * 10e3


def margin_db(hz, level_db):
    power = np.exp(level_db * (np.log(10) / 10))
    cells = np.concatenate((hz[:1], (hz[1:] + hz[:-1]) / 2, hz[-1:]))
    shares = power * np.diff(cells) / NOISE_BANDWIDTH_HZ
    below = LOW_HZ - BAND_HZ * np.arange((LOW_HZ - hz[0]) // BAND_HZ, -1, -1)
    above = HIGH_HZ + BAND_HZ * np.arange((hz[-1] - HIGH_HZ) // BAND_HZ + 1)
    edges = np.concatenate((below, above))
    sums = np.diff(np.interp(edges, cells, np.concatenate(([0], np.cumsum(shares)))))
    channel = len(below) - 1
    offset_mhz = (np.abs((edges[1:] + edges[:-1] - LOW_HZ - HIGH_HZ) / 2) - 3e6) / 1e6
    limit_db = np.clip(47 + 11.5 * (offset_mhz - 0.5), 47, 76)
    limit_db[offset_mhz > 3] = 76
    margins = 10 * np.log10(sums[channel] / sums) - limit_db
    margins[channel] = np.inf
    return margins.min()


columns = [np.ascontiguousarray(column) for column in np.loadtxt(sys.argv[1], delimiter=",", skiprows=1).T]
runs = int(sys.argv[2])
times = []
for _ in range(30):
    start = time.perf_counter()
    for _ in range(runs):
        margin = margin_db(*columns)
    times.append((time.perf_counter() - start) / runs)
print(json.dumps({"micros": min(times) * 1e6, "marginDb": margin}))
