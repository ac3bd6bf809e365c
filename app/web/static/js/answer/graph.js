// A small graph, drawn in its colours.

import { h, svg, tinted } from "../dom.js";
import { count } from "../format.js";

const MAX_VERTICES = 200;
const MAX_EDGES = 3000;
export const RADIUS = 13;

export function isDrawable({ kind, variables, clauses }) {
  return kind === "graph" && variables > 0 && variables <= MAX_VERTICES && clauses <= MAX_EDGES;
}

/** `colours` has one for each vertex, or is null. The edges numbered in `faulty` stand out. */
export async function graphDrawing(vertices, edges, colours, faulty) {
  const { layOut } = await import("./layout.js");
  const places = layOut(vertices, edges, RADIUS * 3.4);
  const lines = edges.map(([a, b], i) => {
    const ends = { x1: places[a].x, y1: places[a].y, x2: places[b].x, y2: places[b].y };
    return svg("line", { ...ends, "data-faulty": faulty.includes(i + 1) });
  });
  const dots = places.map(({ x, y }, vertex) => {
    const dot = svg(
      "g",
      { transform: `translate(${x} ${y})`, onpointerenter: () => pointAt(vertex) },
      svg("title", {}, `Vertex ${vertex + 1}${colours ? `, colour ${colours[vertex]}` : ""}`),
      svg("circle", { r: RADIUS }),
      svg("text", {}, String(vertex + 1)),
    );
    dot.addEventListener("pointerleave", () => pointAt(null));
    return colours ? tinted(dot, colours[vertex]) : dot;
  });

  /** Bring out one vertex with its neighbours, or with null all of them. */
  function pointAt(vertex) {
    const near = new Set([vertex, ...edges.filter((ends) => ends.includes(vertex)).flat()]);
    lines.forEach((line, i) => line.toggleAttribute("data-near", edges[i].includes(vertex)));
    dots.forEach((dot, i) => dot.toggleAttribute("data-near", near.has(i)));
  }

  const label = `A graph of ${count(vertices, "vertex", "vertices")}`;
  const attributes = { role: "img", "aria-label": label, viewBox: frameOf(places) };
  const drawing = svg("svg", attributes, lines, dots);
  drawing.style.setProperty("--edge-opacity", Math.min(0.6, (1.5 * vertices) / edges.length));
  return h("figure", { class: "drawing" }, drawing);
}

/** The box round the vertices. It has a least size, so that a tiny graph is not blown up. */
export function frameOf(places, margin = 3 * RADIUS) {
  const [[left, width], [top, height]] = ["x", "y"].map((axis) => {
    const values = places.map((place) => place[axis]);
    const [least, most] = [Math.min(...values), Math.max(...values)];
    const size = Math.max(most - least + margin, 18 * RADIUS);
    return [(least + most - size) / 2, size];
  });
  return [left, top, width, height].join(" ");
}
