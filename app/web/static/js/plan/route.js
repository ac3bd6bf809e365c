// The round that a `circuit` makes, on a map where the model's data tells where the places lie.

import { frameOf, RADIUS } from "../answer/graph.js";
import { h, svg } from "../dom.js";
import { count } from "../format.js";
import { labelOf } from "../problem/constraints.js";
import { indexesOf } from "../problem/variables.js";

const MAX_PLACES = 2000;
const MAX_TO_LAY_OUT = 100;
const MAX_LABELLED = 60;
const COORDINATES = /coord|xy|pos|loc|place|point|site|stop|cit(y|ies)/i; // Other pairs may be times.

export async function routeDrawing({ constraint, names, next }, data) {
  const size = next.length;
  if (size > MAX_PLACES) return h("small", {}, `A route of ${count(size, "place")} is not drawn.`);
  const visited = new Set([0]);
  for (const place of visited) if (next[place] in next) visited.add(next[place]);
  const order = [...visited];
  const labels = labelsOf(names, data);
  const places = await placesOf(size, data, [...new Set([...order, ...next.keys()])]);

  const legs = places.map(
    (place, i) => next[i] in next && next[i] !== i && leg(place, places[next[i]]),
  );
  const stops = places.map(({ x, y }, i) =>
    svg(
      "g",
      { transform: `translate(${x} ${y})`, "data-first": i === 0 },
      svg("title", {}, labels[i]),
      svg("circle", { r: RADIUS / 2 }),
      size <= MAX_LABELLED && svg("text", { y: -RADIUS * 1.1 }, labels[i]),
    ),
  );
  const viewBox = frameOf(places, 7 * RADIUS);
  const label = `A route through ${count(size, "place")}`;
  const isClosed = next[order.at(-1)] === 0;
  const words = [...order, ...(isClosed ? [0] : [])].map((place) => labels[place]).join(" → ");
  return h(
    "figure",
    { class: "drawing route" },
    svg("svg", { role: "img", "aria-label": label, viewBox }, legs, stops),
    h("figcaption", {}, h("b", {}, labelOf(constraint)), " ", words),
  );
}

/** A line with an arrowhead halfway along. */
function leg(from, to) {
  const degrees = (Math.atan2(to.y - from.y, to.x - from.x) * 180) / Math.PI;
  const transform = `translate(${(from.x + to.x) / 2} ${(from.y + to.y) / 2}) rotate(${degrees})`;
  return [
    svg("line", { x1: from.x, y1: from.y, x2: to.x, y2: to.y }),
    svg("path", { d: "M-4 -4.5L5 0L-4 4.5z", transform }),
  ];
}

/** A place goes by its index in the array. A list of as many words in the data names the numbers. */
function labelsOf(names, data) {
  const words = Object.values(data).find((list) => isListOf(list, names.length, isText));
  return names.map((name, i) => {
    const index = indexesOf(name ?? "")?.at(-1);
    return index && index !== String(i) ? index : (words?.[i] ?? String(i));
  });
}

/** By coordinates, or by a table of distances, or else round a ring in the `order` of the visits. */
async function placesOf(size, data, order) {
  const isRow = (length) => (row) => isListOf(entriesOf(row), length, Number.isFinite);
  const table = (length, name = /./) =>
    Object.keys(data)
      .filter((key) => name.test(key))
      .map((key) => entriesOf(data[key]))
      .find((list) => isListOf(list, size, isRow(length)))
      ?.map(entriesOf);
  const [x, y] = [data.x ?? data.xs, data.y ?? data.ys].map(entriesOf);
  const pairs = [x, y].every(isRow(size))
    ? x.map((each, i) => [each, y[i]])
    : table(2, COORDINATES);
  if (pairs) return fitted(pairs.map(([x, y]) => ({ x, y: -y })));
  if (size <= MAX_TO_LAY_OUT && table(size)) {
    const { layOutByDistance } = await import("../answer/layout.js");
    return fitted(layOutByDistance(table(size)));
  }
  const angles = order.map((_, place) => (2 * Math.PI * order.indexOf(place)) / size);
  return fitted(angles.map((angle) => ({ x: Math.sin(angle), y: -Math.cos(angle) })));
}

/** Scaled so that there is room for the labels. */
function fitted(places) {
  const extent = (values) => Math.max(...values) - Math.min(...values);
  const side = Math.max(...["x", "y"].map((axis) => extent(places.map((place) => place[axis]))));
  const scale = (RADIUS * 8 * Math.sqrt(places.length)) / (side || 1);
  return places.map(({ x, y }) => ({ x: x * scale, y: y * scale }));
}

function entriesOf(value) {
  return typeof value === "object" && value ? Object.values(value) : null;
}

function isListOf(list, length, test) {
  return Array.isArray(list) && list.length === length && list.every((each) => test(each));
}

function isText(value) {
  return typeof value === "string";
}
