// The scales that charts share, each as `figure` takes an `x` or a `y`.

import { compact, duration, integer } from "../format.js";

const WHOLE_STEPS = Array.from({ length: 19 }, (_, power) => 10 ** power).flatMap((decade) =>
  [1, 2, 5].map((step) => step * decade),
);
const TICKS = 6;
const everyTick = (_, ticks) => ticks;

export const WHOLE = { axis: { incrs: WHOLE_STEPS } };
export const SHARE = { scale: { range: [0, 1] } };

/** Logarithmic, since the last few broken clauses matter most, but with a place for zero. */
export const COUNTS = {
  scale: {
    distr: 100,
    fwd: Math.log1p,
    bwd: Math.expm1,
    range: (_, __, most) => [0, WHOLE_STEPS.find((step) => step >= most)],
  },
  axis: { splits: (_, __, ___, most) => [0, ...roundNumbers(1, most)], filter: everyTick },
};

/** Logarithmic, since a run's first milliseconds hold as much as its last minute. */
export const SECONDS = {
  scale: { distr: 3, range: (_, least, most) => [least / 1.25, Math.max(most * 1.1, least * 3)] },
  axis: { splits: (_, __, least, most) => roundNumbers(least, most), filter: everyTick },
  tick: (seconds) => (seconds < 1 ? duration(seconds) : `${seconds} s`),
};

/** Whole numbers: linear within `width` of the `centre` that `focus` gives, logarithmic beyond. */
export function magnified(focus) {
  const fwd = (value) => Math.asinh((value - focus().centre) / focus().width);
  const bwd = (place) => Math.sinh(place) * focus().width + focus().centre;
  const at = (share, least, most) => bwd(fwd(least) + share * (fwd(most) - fwd(least)));

  function splits(_, __, least, most) {
    const ticks = Array.from({ length: TICKS }, (_, i) => {
      const [from, to] = [i, i + 1].map((edge) => at(edge / TICKS, least, most));
      const step = WHOLE_STEPS.findLast((each) => each <= (to - from) / 2) ?? 1;
      return Math.round(at((i + 0.5) / TICKS, least, most) / step) * step + 0;
    });
    return [...new Set(ticks)].filter((tick) => tick >= least && tick <= most);
  }

  const range = (_, least, most) =>
    [-0.05, 1.05].map((share) => at(share, least - 0.1, most + 0.1));
  const tick = (value) => (Math.abs(value) < 1e9 ? integer(value) : compact(value));
  const size = (_, labels) =>
    Math.max(50, 12 + 7 * Math.max(...(labels ?? []).map(({ length }) => length)));
  return {
    scale: { distr: 100, fwd, bwd, range },
    axis: { splits, filter: everyTick, size },
    tick,
  };
}

/** Such as 1, 2, 5 and 10, or over a wide range only the powers of ten. */
function roundNumbers(least, most) {
  const steps = most / least > 100 ? WHOLE_STEPS.filter((_, i) => i % 3 === 0) : WHOLE_STEPS;
  return steps.map((step) => step / 1e6).filter((step) => step >= least && step <= most);
}
