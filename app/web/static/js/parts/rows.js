// Lists of jobs and of batches, a link for each.

import { arrange, fill, h, icon } from "../dom.js";
import { count, duration, integer, moment } from "../format.js";
import { nameOf } from "../jobs.js";
import { describeProblem } from "../kinds.js";
import { verdictOf } from "../verdict.js";

export function jobRow(job) {
  const { tone, symbol, headline } = verdictOf(job);
  return {
    href: `#/jobs/${job.id}`,
    tone,
    symbol,
    name: nameOf(job),
    outcome: `${headline} · ${job.parameters.algorithm}`,
    detail: describeProblem(job.problem),
    time: duration(job.result?.seconds),
    when: moment(job.created_at),
  };
}

export function batchRow(batch) {
  const jobs = count(batch.total, "job");
  const algorithms = Object.keys(batch.by_algorithm).join(", ");
  return {
    href: `#/batches/${batch.id}`,
    tone: batch.finished ? "plain" : "busy",
    symbol: batch.finished ? "stack" : "busy",
    name: batch.name || `Batch ${batch.id.slice(0, 8)}`,
    outcome: batch.finished
      ? `Batch of ${jobs} · ${algorithms}`
      : `${integer(endedIn(batch))} of ${jobs} ended`,
    when: moment(batch.created_at),
  };
}

export function endedIn({ total, counts }) {
  return total - counts.queued - counts.running;
}

/** `update` keeps the elements of rows that stay, so that it never steals a click or the focus. */
export function rowList() {
  const element = h("ul", { class: "rows" });
  let items = new Map();

  function update(rows) {
    const newItem = (href) => h("li", {}, h("a", { href }));
    items = new Map(rows.map(({ href }) => [href, items.get(href) ?? newItem(href)]));
    arrange(element, [...items.values()]);
    for (const row of rows) draw(items.get(row.href).firstChild, row);
  }

  return { element, update };
}

function draw(link, { href, tone, symbol, ...words }) {
  link.ariaCurrent = href === location.hash ? "page" : null;
  const content = Object.entries(words).map(([part, text]) => h("span", { class: part }, text));
  if (link.textContent === Object.values(words).join("")) return;
  link.dataset.tone = tone;
  fill(link, h("span", { class: "badge" }, icon(symbol)), content);
}
