// Where to draw the vertices of a graph. D3's files share a global, and must load in this order.

import "../../vendor/d3/d3-dispatch.min.js";
import "../../vendor/d3/d3-quadtree.min.js";
import "../../vendor/d3/d3-timer.min.js";
import "../../vendor/d3/d3-force.min.js";

const { forceCollide, forceLink, forceSimulation } = globalThis.d3;
const EDGE_LENGTH = 80;
const TICKS = 300;
const MAX_TRIES = 20;
const PAIRS_IN_ALL = 10_000; // Only a small graph has time for several tries.

/** An `x` and a `y` for each vertex, the same each time, and about `room` between any two. */
export function layOut(vertices, edges, room) {
  const tries = Math.max(1, Math.min(MAX_TRIES, Math.floor(PAIRS_IN_ALL / vertices ** 2)));
  const drawings = Array.from({ length: tries }, (_, start) =>
    settle(vertices, pairsOf(vertices, edges), room, start),
  );
  const faults = drawings.map(({ places, stress }) => stress + clutterOf(places, edges, room) / 8);
  return lyingFlat(drawings[faults.indexOf(Math.min(...faults))].places);
}

/** An `x` and a `y` for each place, about as far from the others as a table of distances says. */
export function layOutByDistance(table) {
  const far = (a, b) => Math.abs(table[a][b] + table[b][a]);
  const ends = table.flatMap((_, a) => Array.from({ length: a }, (_, b) => [a, b]));
  const longest = Math.max(...ends.map((pair) => far(...pair))) || 1;
  const pairs = () =>
    ends.map(([source, target]) => ({
      source,
      target,
      steps: 1 + (3 * far(source, target)) / longest,
    }));
  const drawings = [0, 1, 2].map((start) => settle(table.length, pairs(), 0, start));
  return lyingFlat(drawings.reduce((a, b) => (b.stress < a.stress ? b : a)).places);
}

/** As in Kamada and Kawai's method, a spring holds each pair apart by their shortest path. */
function settle(vertices, pairs, room, start) {
  const scattered = (i) => Math.sin((i + 1) * (i + start + 1)) * EDGE_LENGTH;
  const places = Array.from({ length: vertices }, (_, i) => ({
    x: scattered(2 * i),
    y: scattered(2 * i + 1),
  }));
  const springs = forceLink(pairs)
    .distance(({ steps }) => steps * EDGE_LENGTH)
    .strength(({ steps }) => 0.6 / steps ** 2);
  forceSimulation(places)
    .alphaDecay(0.012)
    .force("springs", springs)
    .force("room", forceCollide(room / 2).iterations(2))
    .stop()
    .tick(TICKS)
    .force("springs", null) // They would hold a dense graph's vertices on top of each other.
    .tick(TICKS / 5);
  const strain = ({ source, target, steps }) => between(source, target) / (steps * EDGE_LENGTH) - 1;
  return { places, stress: springs.links().reduce((sum, pair) => sum + strain(pair) ** 2, 0) };
}

/** How much edges graze vertices that are not their ends, which makes them seem to end there. */
function clutterOf(places, edges, room) {
  let clutter = 0;
  for (const [a, b] of edges.map((ends) => ends.map((vertex) => places[vertex]))) {
    for (const other of places.filter((place) => place !== a && place !== b)) {
      const detour = between(a, other) + between(other, b) - between(a, b);
      clutter += Math.exp((-16 * detour) / room);
    }
  }
  return clutter;
}

function between(a, b) {
  return Math.hypot(a.x - b.x, a.y - b.y);
}

/** Every pair of vertices and the `steps` between them. Pieces with no path stay close by. */
function pairsOf(vertices, edges) {
  const neighbours = Array.from({ length: vertices }, () => []);
  for (const [a, b] of edges) {
    neighbours[a].push(b);
    neighbours[b].push(a);
  }
  const reached = neighbours.map((_, source) => {
    const steps = new Map([[source, 0]]);
    for (const [vertex, far] of steps) {
      for (const next of neighbours[vertex]) if (!steps.has(next)) steps.set(next, far + 1);
    }
    return steps;
  });
  const diameter = Math.max(...reached.map((steps) => Math.max(...steps.values())));
  return reached.flatMap((steps, source) =>
    Array.from({ length: source }, (_, target) => ({
      source,
      target,
      steps: steps.get(target) ?? 1 + diameter / 2,
    })),
  );
}

/** Turn the drawing so that its longest direction is level, since screens are wide. */
function lyingFlat(places) {
  const mean = (of) => places.reduce((sum, place) => sum + of(place), 0) / places.length;
  const [midX, midY] = [mean(({ x }) => x), mean(({ y }) => y)];
  const slant = mean(({ x, y }) => 2 * (x - midX) * (y - midY));
  const angle =
    Math.atan2(
      slant,
      mean(({ x, y }) => (x - midX) ** 2 - (y - midY) ** 2),
    ) / 2;
  const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
  return places.map(({ x, y }) => ({ x: x * cos + y * sin, y: y * cos - x * sin }));
}
