// The jobs of a batch, in a table that any of its headings can sort.

import { readAddress, writeAddress } from "../address.js";
import { arrange, h, icon, write } from "../dom.js";
import { duration, exact, integer } from "../format.js";
import { brokenIn, nameOf } from "../jobs.js";
import { matcher, searchField } from "../parts/search.js";
import { pathName } from "../parts/widgets.js";
import { verdictOf } from "../verdict.js";
import { valueOf } from "./standings.js";

const PAGE_SIZE = 50;
const LAST = Number.MAX_VALUE;
const byName = new Intl.Collator("en", { numeric: true }).compare;

// A column is sorted by its `value`. One with a `format` holds numbers.
const COLUMNS = [
  { title: "File", value: nameOf },
  { title: "Algorithm", value: (job) => job.parameters.algorithm },
  { title: "Outcome", value: (job) => verdictOf(job).headline },
  { title: "Variables", value: (job) => job.problem.variables, format: integer },
  { title: "Broken", value: brokenIn, format: integer },
  { title: "Value", value: valueOf, format: exact },
  { title: "Time", value: (job) => job.result?.seconds, format: duration },
];

/** `update` takes all of the batch's jobs, of which a page is shown. The address keeps which. */
export function batchTable(signal) {
  const kept = readAddress();
  let jobs = [];
  let rows = new Map();
  let sorting = {
    column: COLUMNS.find(({ title }) => title === kept.sort) ?? COLUMNS[0],
    sign: kept.order === "descending" ? -1 : 1,
  };
  let typed = kept.search ?? "";
  let page = Math.max(0, parseInt(kept.page) - 1 || 0);

  const headings = COLUMNS.map((column) => {
    const button = h("button", { class: "quiet", onclick: () => sortBy(column) }, column.title);
    return h("th", { scope: "col", class: column.format && "number" }, button);
  });
  const body = h("tbody");
  const table = h(
    "table",
    { class: "data jobs", "aria-label": "Jobs" },
    h("thead", {}, h("tr", {}, headings)),
    body,
  );
  const search = searchField("Search the jobs", searchFor, typed);
  const tally = h("small");
  const previous = h("button", { onclick: () => turnTo(page - 1) }, "Previous");
  const next = h("button", { onclick: () => turnTo(page + 1) }, "Next");
  const turning = h("div", { class: "buttons" }, previous, next);
  const element = h(
    "section",
    { class: "card stack" },
    h("div", { class: "tools" }, search, tally),
    h("div", { class: "scrolls" }, table),
    turning,
  );

  function searchFor(text) {
    typed = text;
    turnTo(0);
  }

  function sortBy(column) {
    sorting = { column, sign: sorting.column === column ? -sorting.sign : 1 };
    turnTo(0);
  }

  function turnTo(newPage) {
    const { column, sign } = sorting;
    const matches = matcher(typed);
    const found = jobs
      .filter((job) => matches(wordsOf(job)))
      .sort((a, b) => sign * compare(column, a, b));
    const lastPage = Math.max(0, Math.ceil(found.length / PAGE_SIZE) - 1);
    page = Math.min(newPage, lastPage);
    const first = page * PAGE_SIZE;
    const shown = found.slice(first, first + PAGE_SIZE);
    rows = new Map(shown.map((job) => [job.id, updated(rows.get(job.id) ?? rowOf(job), job)]));
    arrange(body, [...rows.values()]);

    const direction = sign > 0 ? "ascending" : "descending";
    headings.forEach((each, i) => (each.ariaSort = COLUMNS[i] === column ? direction : null));
    const span = `${integer(first + 1)} to ${integer(first + shown.length)}`;
    write(tally, found.length ? `${span} of ${integer(found.length)}` : "None");
    previous.disabled = page === 0;
    next.disabled = page === lastPage;
    turning.hidden = lastPage === 0;
    writeAddress(signal, {
      search: typed,
      sort: column === COLUMNS[0] ? null : column.title,
      order: sign > 0 ? null : direction,
      page: page > 0 ? page + 1 : null,
    });
  }

  function update(newJobs) {
    jobs = newJobs;
    table.classList.toggle(
      "valued",
      jobs.some((job) => valueOf(job) != null),
    );
    turnTo(page);
  }

  return { element, update };
}

function wordsOf(job) {
  return COLUMNS.filter(({ format }) => !format)
    .map(({ value }) => value(job))
    .join(" ");
}

function compare({ value, format }, a, b) {
  return format ? Number(value(a) ?? LAST) - Number(value(b) ?? LAST) : byName(value(a), value(b));
}

function rowOf(job) {
  const link = h("a", { href: `#/jobs/${job.id}` }, pathName(nameOf(job)));
  return h("tr", {}, h("th", { scope: "row" }, link));
}

/** The link stays as it is, so that it never loses a click or the focus. */
function updated(row, job) {
  const { tone, symbol } = verdictOf(job);
  const cells = COLUMNS.slice(1).map(({ title, value, format }) => {
    const badge = title === "Outcome" && h("span", { class: "badge" }, icon(symbol));
    const text = h("span", {}, format?.(value(job)) ?? value(job));
    return h("td", { class: format && "number" }, badge, text);
  });
  row.dataset.tone = tone;
  arrange(row, [row.firstChild, ...cells]);
  return row;
}
