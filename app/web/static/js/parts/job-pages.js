// Jobs a page at a time, newest first, kept up to date.

import { listJobs } from "../api/routes.js";
import { h } from "../dom.js";
import { jobRow, rowList } from "./rows.js";
import { action } from "./widgets.js";

const PAGE_SIZE = 50;

/** `refresh` reloads the page that is showing; `filterBy` starts again from the newest. */
export function jobPages(whenEmpty, signal) {
  const list = rowList();
  const messages = h("div");
  let filters = {};
  let cursors = [null]; // Of the pages turned to, the last being the one that is showing.
  let next = null;
  let latestRequest = null;

  const newer = action("Newer", () => turnTo(cursors.slice(0, -1)), messages);
  const older = action("Older", () => turnTo([...cursors, next]), messages);
  const turning = h("div", { class: "buttons" }, newer, older);
  const table = h("div", { class: "card table" }, list.element, whenEmpty);

  async function refresh() {
    const request = listJobs({ ...filters, limit: PAGE_SIZE, cursor: cursors.at(-1) }, signal);
    latestRequest = request;
    const page = await request;
    if (request !== latestRequest) return;
    next = page.next;
    list.update(page.jobs.map(jobRow));
    whenEmpty.hidden = page.jobs.length > 0;
    newer.disabled = cursors.length === 1;
    older.disabled = next === null;
    turning.hidden = newer.disabled && older.disabled;
  }

  function turnTo(newCursors) {
    cursors = newCursors;
    return refresh();
  }

  function filterBy(newFilters) {
    filters = newFilters;
    return turnTo([null]);
  }

  return { element: h("div", { class: "stack" }, table, turning, messages), refresh, filterBy };
}
