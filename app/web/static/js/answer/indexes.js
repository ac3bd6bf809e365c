// Finding the grids in a list of names, such as `r1c2`, `ada_monday` or `shift[3][1]`.

import { indexesOf } from "../problem/variables.js";

const PART = /\p{L}*\d+|\p{L}+/gu;
const MAX_NAMES = 20_000;
const MAX_CELLS = 2500;
const MAX_COLUMNS = 50;
const MIN_CELLS = 6;
const MIN_FILLED = 0.75;

/**
 * The `grids` that entries form, and the `rest` of them. A grid has a `title`, the labels of its
 * `rows` and `columns`, and `at(row, column)`, which gives an entry or nothing. It `isDirect`
 * if each cell is one variable.
 */
export function findGrids(entries) {
  const none = { grids: [], rest: entries };
  const named = entries.filter(({ name }) => /\D/.test(name));
  if (named.length > MAX_NAMES) return none;
  const spellings = Map.groupBy(named.map(spelt), ({ spelling }) => spelling);
  const grids = [...spellings.values()].flatMap(gridsOf);
  const placed = new Set(grids.flatMap(({ members }) => members));
  const hasArray = grids.some(({ members }) => indexesOf(members[0].name));
  if (placed.size < named.length / 2 && !hasArray) return none; // A few names may rhyme by chance.
  return { grids, rest: entries.filter((entry) => !placed.has(entry)) };
}

/** The `parts` of a name, and a `spelling` that it shares with the others of its grid. */
function spelt(entry) {
  const parts = indexesOf(entry.name);
  if (parts) return { entry, parts, spelling: `${parts.length} ${parts[0]}`, isMember: true };
  return { entry, parts: entry.name.match(PART) ?? [], spelling: entry.name.replace(PART, "#") };
}

/** Names of one spelling are one grid, or one for each first word, as in `x_1_2` and `y_1_2`. */
function gridsOf(family) {
  const whole = gridOf(family);
  if (whole) return [whole];
  return [...Map.groupBy(family, ({ parts }) => parts[0]).values()].map(gridOf).filter(Boolean);
}

function gridOf(family) {
  const labels = family[0].parts.map((_, i) => [...new Set(family.map(({ parts }) => parts[i]))]);
  const [down, across, third, ...more] = [...labels.keys()].filter((i) => labels[i].length > 1);
  if (across === undefined || more.length > 0) return null;

  const [rows, columns] = [labels[down], labels[across]].map(inOrder);
  const cells = Map.groupBy(family, ({ parts }) => `${parts[down]}][${parts[across]}`);
  const area = rows.length * columns.length;
  if (area > MAX_CELLS || columns.length > MAX_COLUMNS) return null;
  if (cells.size < Math.max(family[0].isMember ? 0 : MIN_CELLS, area * MIN_FILLED)) return null;
  if (third !== undefined && ![...cells.values()].every(isOneChoice)) return null;

  function at(row, column) {
    const cell = cells.get(`${row}][${column}`);
    if (!cell || third === undefined) return cell?.[0].entry;
    const chosen = cell.find(({ entry }) => entry.value);
    return chosen && { ...chosen.entry, value: chosen.parts[third] };
  }

  const title = labels.filter(({ length }) => length === 1).join(" ");
  const members = family.map(({ entry }) => entry);
  return { title, rows, columns, at, members, isDirect: third === undefined };
}

/** Booleans such as `cell_1_2_9`, of which at most one is true, stand for their last index. */
function isOneChoice(cell) {
  const falses = cell.filter(({ entry }) => entry.value === false).length;
  return falses + cell.some(({ entry }) => entry.value === true) === cell.length;
}

/** Numbered labels are sorted. Words, such as the days of the week, stay as they were written. */
function inOrder(labels) {
  if (!labels.every((label) => /^[^-]*\d$/.test(label))) return labels;
  return labels.toSorted(new Intl.Collator("en", { numeric: true }).compare);
}
