// A Gantt chart: a row for each resource, with its tasks along one line of time.

import { axis, placed } from "../charts/ruler.js";
import { h, svg, tinted } from "../dom.js";
import { count, integer } from "../format.js";
import { labelOf } from "../problem/constraints.js";
import { indexesOf } from "../problem/variables.js";

const MAX_TASKS = 3000;

export function ganttChart(schedules) {
  const tasks = schedules.flatMap((schedule) => schedule.tasks);
  if (tasks.length > MAX_TASKS) {
    return h(
      "small",
      {},
      `With ${count(tasks.length, "task")}, the schedule is too large to draw.`,
    );
  }
  const span = [
    Math.min(...tasks.map(({ start }) => Number(start))),
    Math.max(...tasks.map(({ end }) => Number(end))),
  ];
  const families = [...new Set(tasks.map(familyOf))].sort();
  const readout = h("small", { "aria-live": "polite" }, `From ${span.map(integer).join(" to ")}`);

  function bar(task, capacity) {
    const { name, start, end, demand } = task;
    const need = capacity === null ? "" : `, needs ${integer(demand)}`;
    const words = `${name ?? "A fixed task"}: ${integer(start)} to ${integer(end)}${need}`;
    const onpointerenter = () => (readout.textContent = words);
    const label = name && (indexesOf(name)?.slice(1).join("·") ?? name);
    const element = h("li", { title: words, "aria-label": words, onpointerenter }, label);
    element.style.gridRow = task.lane + 1;
    return placed(
      name ? tinted(element, families.indexOf(familyOf(task))) : element,
      span,
      start,
      end,
    );
  }

  const rows = schedules.map(({ constraint, capacity, tasks }) => {
    const name = labelOf(constraint);
    const bars = inLanes(tasks).map((task) => bar(task, capacity));
    const row = [h("b", { title: name }, name), h("ol", { "aria-label": name }, bars)];
    return capacity === null ? row : [row, loadRow(tasks, Number(capacity), span)];
  });
  const chart = h("div", { class: "gantt" }, rows, h("i"), axis(span, true));
  const busiest = Math.max(...schedules.map(({ tasks }) => tasks.length));
  chart.style.minWidth = `${Math.min(32, 5 * busiest)}rem`; // On a phone, a full chart scrolls.
  const scrolling = h("div", { class: "scrolls", tabindex: 0 }, chart);
  return h("figure", { class: "stack", "aria-label": "Schedule" }, scrolling, readout);
}

/** The steps of one job share a colour, where the job is the first index of their names. */
function familyOf({ name }) {
  return indexesOf(name ?? "")?.[1] ?? name;
}

/** By their starts, each with the first `lane` that is free by then. */
function inLanes(tasks) {
  const ends = [];
  return tasks
    .toSorted((a, b) => Number(a.start) - Number(b.start))
    .map((task) => {
      const free = ends.findIndex((end) => end <= task.start);
      const lane = free < 0 ? ends.length : free;
      ends[lane] = task.end;
      return { ...task, lane };
    });
}

/** What the tasks need together at each time, under a line at the capacity. */
function loadRow(tasks, capacity, [from, to]) {
  const changes = tasks
    .flatMap(({ start, end, demand }) => [
      [Number(start), Number(demand)],
      [Number(end), -Number(demand)],
    ])
    .sort((a, b) => a[0] - b[0] || a[1] - b[1]);
  let load = 0;
  const levels = changes.map(([time, change]) => [(time - from) / (to - from), (load += change)]);
  const peak = Math.max(0, ...levels.map(([, level]) => level));
  const top = Math.max(peak, capacity, 1);
  const outline = [...new Map(levels)].map(([x, level]) => `H${x}V${1 - level / top}`).join("");
  const words = `Peak ${integer(peak)} of ${integer(capacity)}`;
  const drawing = svg(
    "svg",
    { viewBox: "0 0 1 1", preserveAspectRatio: "none", role: "img", "aria-label": words },
    svg("path", { class: "load", d: `M0 1${outline}` }),
    svg("path", { class: "capacity", d: `M0 ${1 - capacity / top}H1` }),
  );
  return [h("small", {}, words), drawing];
}
