// Lists of jobs and of batches, a link for each.

import { currentPath } from "../address.js";
import { cancelBatch, cancelJob, deleteBatch, deleteJob } from "../api/routes.js";
import { arrange, fill, h, icon } from "../dom.js";
import { count, duration, integer, moment } from "../format.js";
import { hasEnded, nameOf } from "../jobs.js";
import { describeProblem } from "../kinds.js";
import { verdictOf } from "../verdict.js";
import { action, pathName } from "./widgets.js";

/** `remove` asks first, and resolves to whether it was done. */
export function jobRow(job) {
  const { tone, symbol, headline } = verdictOf(job);
  const name = nameOf(job);
  return {
    href: `#/jobs/${job.id}`,
    tone,
    symbol,
    name,
    words: {
      outcome: `${headline} · ${job.parameters.algorithm}`,
      detail: describeProblem(job.problem),
      time: duration(job.result?.seconds),
      when: moment(job.created_at),
    },
    hasEnded: hasEnded(job),
    cancel: () => cancelJob(job.id),
    remove: () => ifConfirmed(`${name}, with its answer and its trace`, () => deleteJob(job.id)),
  };
}

export function batchRow(batch) {
  const jobs = count(batch.total, "job");
  const algorithms = Object.keys(batch.by_algorithm).join(", ");
  const name = batch.name || `Batch ${batch.id.slice(0, 8)}`;
  const progress = batch.finished
    ? `Batch of ${jobs}`
    : `${integer(batch.counts.done)} of ${jobs} done`;
  return {
    href: `#/batches/${batch.id}`,
    tone: batch.finished ? "plain" : "busy",
    symbol: batch.finished ? "stack" : "busy",
    name,
    words: {
      outcome: [progress, ...mishapsIn(batch)].join(" · "),
      detail: algorithms,
      when: moment(batch.created_at),
    },
    hasEnded: batch.finished,
    cancel: () => cancelBatch(batch.id),
    remove: () => ifConfirmed(`${name}, with its ${jobs}`, () => deleteBatch(batch.id)),
  };
}

/** Such as ["20 cancelled"]. */
export function mishapsIn({ counts }) {
  const states = ["cancelled", "failed"].filter((state) => counts[state] > 0);
  return states.map((state) => `${integer(counts[state])} ${state}`);
}

async function ifConfirmed(what, remove) {
  if (!confirm(`Delete ${what}?`)) return false;
  await remove();
  return true;
}

/**
 * `update` keeps the elements of rows that stay, so that it never steals a click or the focus.
 * With `acting`, each row has a button, which reports to its `messages` and calls its `onChange`.
 */
export function rowList(acting) {
  const element = h("ul", { class: "rows", tabindex: -1 });
  let items = new Map();

  function update(rows) {
    const hadFocus = element.contains(document.activeElement);
    items = new Map(rows.map((row) => [row.href, items.get(row.href) ?? newItem(row)]));
    arrange(element, [...items.values()]);
    for (const row of rows) draw(items.get(row.href), row);
    if (hadFocus && !element.contains(document.activeElement))
      element.focus({ preventScroll: true });
  }

  function newItem(row) {
    const buttons = acting && [
      button("Cancel", row, row.cancel),
      button("Delete", row, row.remove),
    ];
    return h("li", {}, h("a", { href: row.href }), buttons);
  }

  function button(label, { name }, work) {
    const pressed = action(label, () => work().then(acting.onChange), acting.messages);
    return Object.assign(pressed, { className: "quiet", ariaLabel: `${label} ${name}` });
  }

  return { element, update };
}

function draw(item, { href, tone, symbol, name, words, hasEnded }) {
  const [link, cancel, remove] = item.children;
  link.ariaCurrent = href === currentPath() ? "page" : null;
  if (cancel) [cancel.hidden, remove.hidden] = [hasEnded, !hasEnded];
  if (link.textContent === name + Object.values(words).join("")) return;
  link.dataset.tone = tone;
  const content = Object.entries(words).map(([part, text]) => h("span", { class: part }, text));
  fill(link, h("span", { class: "badge" }, icon(symbol)), pathName(name), content);
}
