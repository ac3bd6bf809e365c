"""The step of backtracking survey propagation (Marino, Parisi and Ricci-Tersenghi, 2016).

A held variable still gets surveys, which tell how well its value suits the choices made since.
Freeing the ones that suit worst wins back clusters of solutions that plain decimation loses.
"""

import math

import numpy as np

from solver.engines.messages.surveys import Surveys
from solver.reductions.simplification import FREE

TRIVIAL_RISK = 1e-3  # The mean below which the surveys have nothing more to say.


def step(surveys: Surveys, share: float, undone: float) -> bool:
    """Hold the safest `share` of the variables, and free `undone` times as many of the riskiest.

    Returns False, and changes nothing, once no choice is risky.
    """
    held, risks = surveys.held, surveys.risks()
    free, fixed = np.flatnonzero(held == FREE), np.flatnonzero(held != FREE)
    least = np.minimum(risks[::2], risks[1::2])[free]
    if least.sum() <= TRIVIAL_RISK * len(free):
        return False
    forward = min(math.ceil(share * len(held)), len(free))
    if back := min(int(undone * forward), len(fixed) // 2):
        taken = risks[2 * fixed + 1 - held[fixed]]
        held[fixed[np.argpartition(-taken, back)[:back]]] = FREE
    chosen = free[np.argpartition(least, forward - 1)[:forward]]
    held[chosen] = risks[2 * chosen] < risks[2 * chosen + 1]
    return True
