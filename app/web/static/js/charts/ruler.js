// Setting plain elements along a line of numbers, whose `span` is its [first, last].

import { h } from "../dom.js";
import { exact } from "../format.js";

const MAX_STEPS = 6;

/** Make an element reach from `start` to `end` in its parent. */
export function placed(element, [from, to], start, end = start) {
  const share = (length) => `${(100 * length) / (to - from)}%`;
  element.style.marginLeft = share(Number(start) - from);
  element.style.width = share(Number(end) - Number(start));
  return element;
}

/** Round numbers in their places. */
export function axis([from, to], isWhole) {
  const least = Math.max((to - from) / MAX_STEPS, isWhole ? 1 : 0);
  const unit = 10 ** Math.floor(Math.log10(least));
  const step = unit * [1, 2, 5, 10].find((factor) => factor * unit >= least);
  const first = Math.ceil(from / step);
  const ticks = Array.from({ length: Math.floor(to / step) - first + 1 }, (_, i) => {
    const value = (first + i) * step + 0; // Adding 0 turns -0 into 0.
    return placed(h("span", {}, exact(value)), [from, to], value);
  });
  return h("div", { class: "axis", "aria-hidden": "true" }, ticks);
}
