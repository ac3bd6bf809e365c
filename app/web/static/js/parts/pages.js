// A listing a page at a time, newest first, kept up to date. Its place is in the address.

import { readAddress, writeAddress } from "../address.js";
import { h } from "../dom.js";
import { latestOnly } from "../timing.js";
import { rowList } from "./rows.js";
import { action } from "./widgets.js";

const PAGE_SIZE = 50;

/**
 * `list` takes filters and a signal, and resolves to `rows` and `next`. `refresh` reloads the page
 * that is showing, and `filterBy` changes some filters and starts again from the newest.
 */
export function pages(list, whenEmpty, signal) {
  const { pages = "", name, state } = readAddress();
  const filters = { name, state };
  let cursors = pages.match(/\d+/g) ?? []; // Of the pages turned to. The last one is showing.
  let next = null;
  const nextRequest = latestOnly(signal);

  const messages = h("div");
  const rows = rowList({ messages, onChange: refresh });
  const newer = action("Newer", () => turnTo(cursors.slice(0, -1)), messages);
  const older = action("Older", () => turnTo([...cursors, next]), messages);
  const turning = h("div", { class: "buttons" }, newer, older);
  const table = h("div", { class: "card table" }, rows.element, whenEmpty);

  /** A long search comes in short pages. */
  async function fetchPage(signal) {
    const page = { rows: [], next: cursors.at(-1) };
    do {
      const limit = PAGE_SIZE - page.rows.length;
      const more = await list({ ...filters, limit, cursor: page.next }, signal);
      page.rows.push(...more.rows);
      page.next = more.next;
    } while (page.next !== null && page.rows.length < PAGE_SIZE);
    return page;
  }

  async function refresh() {
    const signal = nextRequest();
    const page = await fetchPage(signal).catch((error) => signal.aborted || Promise.reject(error));
    if (signal.aborted) return;
    next = page.next;
    rows.update(page.rows);
    whenEmpty.hidden = page.rows.length > 0;
    newer.disabled = cursors.length === 0;
    older.disabled = next === null;
    turning.hidden = newer.disabled && older.disabled;
  }

  function turnTo(newCursors) {
    cursors = newCursors;
    writeAddress(signal, { ...filters, pages: cursors.join("-") });
    return refresh();
  }

  function filterBy(changes) {
    Object.assign(filters, changes);
    return turnTo([]);
  }

  const element = h("div", { class: "stack" }, messages, table, turning);
  return { element, filters, refresh, filterBy };
}
