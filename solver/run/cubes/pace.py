"""Tell from the cubes that have been refuted whether the rest will go as well.

On a multiplier, each cube rules out about as many assignments as the last, and all of them are
little more work than one search. On many other formulas they get ever smaller, and never end.
"""

MIN_CUBES, MIN_SHARE = 24, 0.1  # Before that, a search of the whole formula may well end first.
EVEN = 0.6  # What the later half of the cubes must rule out, as a share of the earlier half's.
MAX_OVERRUN = 2  # Of the forecast.


class Pace:
    def __init__(self) -> None:
        self._shares = [0.0]  # Of the assignments, after each refuted cube.
        self._forecast: float | None = None  # How many cubes there would be, when it became steady.
        self._has_stalled = False

    @property
    def share_refuted(self) -> float:
        return self._shares[-1]

    @property
    def is_steady(self) -> bool:
        """Once it has stalled, it is never trusted again."""
        return self._forecast is not None and not self._has_stalled

    def note(self, share: float) -> None:
        """Count a refuted cube that had this share of the assignments."""
        total, count = self.share_refuted + share, len(self._shares)
        self._shares.append(total)
        earlier = self._shares[count // 2]
        later = total - earlier
        forecast = count + (1 - total) * count / 2 / max(later, 1e-99)
        if self._forecast is not None:
            self._has_stalled |= forecast > MAX_OVERRUN * self._forecast
        elif count >= MIN_CUBES and total >= MIN_SHARE and later >= EVEN * earlier:
            self._forecast = forecast
