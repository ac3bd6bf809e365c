// How uPlot draws binned lines: each is a stroke, in a band that spans its bins' values.

import { faded, steps } from "./figure.js";

const SERIES_PER_LINE = 3; // The stroke, the band's top and the band's bottom.

/**
 * uPlot's options for lines that each have a `colour()`. `onPoint` gets the hovered place and each
 * line's value there, or nothing; `onZoom` gets the range that was dragged over, or null.
 */
export function bandOptions(lines, onPoint, onZoom) {
  function point({ cursor: { idx, idxs }, data }) {
    if (idx == null) return onPoint();
    onPoint(
      data[0][idx],
      lines.map((_, i) => data[strokeOf(i)][idxs[strokeOf(i)]]),
    );
  }

  function zoom(plot) {
    const { left, width } = plot.select;
    if (!width) return;
    const ends = [left, left + width].map((position) => plot.posToVal(position, "x"));
    plot.setSelect({ width: 0, height: 0 }, false);
    onZoom(ends.sort((a, b) => a - b));
  }

  return {
    series: [{}, ...lines.flatMap(seriesOf)],
    bands: lines.map((line, i) => ({
      series: [strokeOf(i) + 1, strokeOf(i) + 2],
      fill: () => faded(line.colour(), 20),
    })),
    cursor: {
      hover: { skip: [undefined], prox: 24 },
      drag: { setScale: false, dist: 8 },
      bind: { dblclick: () => () => onZoom(null) },
      sync: { key: "trace", filters: { pub: (type) => type === "mousemove" } },
    },
    hooks: { setCursor: [point], setSelect: [zoom] },
  };
}

/** The columns that go with those options, from what `binned` gives. */
export function bandColumns(lines, bins) {
  const columns = bins.lines.flatMap(({ low, mean, high }, i) =>
    lines[i].isBest ? [low, low, low] : [mean, high, low],
  );
  return [bins.places, ...columns];
}

function seriesOf({ colour, isBest, width = 1.5 }) {
  const edge = { width: 0, points: { show: false } };
  const stroke = {
    stroke: colour,
    width,
    points: { show: false, filter: lonePoints, size: 4 + width, fill: colour },
    ...(isBest && { paths: steps }),
  };
  return [stroke, edge, { ...edge }];
}

/** Values with no neighbour to be joined to. They are drawn as dots, or would not show. */
function lonePoints({ data }, series) {
  const values = data[series];
  const known = [...values.keys()].filter((index) => values[index] !== undefined);
  const hasValue = (i) => values[known[i]] != null;
  return known.filter((_, i) => hasValue(i) && !hasValue(i - 1) && !hasValue(i + 1));
}

function strokeOf(line) {
  return 1 + line * SERIES_PER_LINE;
}
