// The scales that charts share, each as `figure` takes an `x` or a `y`.

import { duration } from "../format.js";

const WHOLE_STEPS = Array.from({ length: 19 }, (_, power) => 10 ** power).flatMap((decade) =>
  [1, 2, 5].map((step) => step * decade),
);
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

/** Such as 1, 2, 5 and 10, or over a wide range only the powers of ten. */
function roundNumbers(least, most) {
  const steps = most / least > 100 ? WHOLE_STEPS.filter((_, i) => i % 3 === 0) : WHOLE_STEPS;
  return steps.map((step) => step / 1e6).filter((step) => step >= least && step <= most);
}
