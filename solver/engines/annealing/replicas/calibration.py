"""Find the temperatures that suit a glass, from what its flips cost in some local minima.

The spread of a field under random assignments is the right scale for a spin glass. But where
penalties stand for constraints, good assignments are far from random, and it is much too hot.
"""

import numpy as np

from solver.engines.annealing.replicas.lanes import Lanes
from solver.engines.annealing.replicas.schedule import Cooling
from solver.run.search import Computing

PROBE = np.append(np.geomspace(0.3, 0.003, 10), [0, 0])  # The temperatures of its sweeps.
ENOUGH_RISES = 4000
TRIED = np.geomspace(1e-6, 1, 50)
# An anneal starts at twice the temperature at which the first share of flips would be accepted,
# and ends where the second would be.
WARM_RATE, COLD_RATE = 0.03, 3e-4
HOTTEST = 0.4
LEAST_FALL, MOST_FALL = 6.5, 18  # The first temperature over the last.
TICKS_PER_BOND = 20


def calibrate(lanes: Lanes) -> Computing[Cooling]:
    """This moves the replicas. Clauses of any length get the usual temperatures."""
    landscape = lanes.landscape
    if not (glass := landscape.glass):
        return Cooling(0.29, 0.07)
    for temperature in PROBE:
        yield lanes.ticks(len(lanes.sweep(np.full(1, temperature))))
    rows = lanes.rows()[: 1 + ENOUGH_RISES // max(glass.variables + len(glass.bonds) // 50, 1)]
    units = landscape.scale * landscape.heats[landscape.places]
    rises = np.concatenate([glass.rises(values) / units for values in rows])
    yield TICKS_PER_BOND * len(rows) * len(glass.bonds)
    rises = rises[rises > 0]
    rises = rises[:: 1 + len(rises) // (2 * ENOUGH_RISES)]
    rates = np.exp(-rises / TRIED[:, None]).sum(axis=1) / max(len(rises), 1)
    warm, cold = np.interp([WARM_RATE, COLD_RATE], rates, TRIED).tolist()
    hot = min(2 * warm, HOTTEST)
    return Cooling(hot, min(max(cold, hot / MOST_FALL), hot / LEAST_FALL))
