// The card that says how a job stands: its verdict, its progress and its figures.

import { isAway } from "../api/connection.js";
import { fill, h, icon, write } from "../dom.js";
import { capitalised, duration, exact, integer } from "../format.js";
import { brokenIn, goalOf, hasEnded } from "../jobs.js";
import { KINDS } from "../kinds.js";
import { outOfTouch, verdictOf } from "../verdict.js";
import { figures } from "./widgets.js";

/** `update` takes the job and its trace. A card with a `heading` is one of several, and brief. */
export function statusCard(heading) {
  const badge = h("span", { class: "badge" });
  const headline = h("h2", { "aria-live": "polite" });
  const code = h("code", { class: "tag" });
  const explanation = h("p", { class: "muted" });
  const progress = h("progress", { "aria-label": "Progress" });
  const numbers = h("div");
  const words = h("div", {}, h("hgroup", {}, headline, !heading && code), !heading && explanation);
  const element = h(
    "section",
    { class: "card status" },
    heading,
    h("div", { class: "verdict" }, badge, words),
    numbers,
    progress,
  );

  function update(job, trace) {
    const verdict = isAway() && !hasEnded(job) ? outOfTouch(job) : verdictOf(job);
    if (headline.textContent !== verdict.headline) fill(badge, icon(verdict.symbol));
    element.dataset.tone = verdict.tone;
    write(headline, verdict.headline);
    const status = job.result?.status ?? "";
    write(code, status === verdict.headline.toUpperCase() ? "" : status);
    write(explanation, verdict.explanation);
    progress.hidden = hasEnded(job);
    progress.value = job.progress?.fraction ?? 0;
    const engine = heading ? [] : [["Engine", job.result?.engine ?? lastEngine(trace)]];
    const prover = job.result?.proved_by ? [["Proved by", job.result.proved_by]] : [];
    fill(numbers, figures([...figuresOf(job, trace), ...engine, ...prover]));
  }

  return { element, update };
}

function figuresOf(job, trace) {
  const goal = goalOf(job);
  const { bound } = job.result ?? job.progress;
  const cannotBreak = KINDS[job.problem.kind].isQuadratic || (goal && brokenIn(job) === 0);
  const mayBreakSome = job.result?.status !== "UNSATISFIABLE" && !cannotBreak;
  return [
    goal && [capitalised(goal.name), exact(goal.value)],
    goal && bound != null && ["Bound", exact(bound)],
    mayBreakSome && [`Broken ${KINDS[job.problem.kind].hardRule}s`, integer(brokenIn(job))],
    ["Time", duration(job.result?.seconds ?? trace.latest("seconds"))],
    ["Sweeps", integer(job.result?.sweeps ?? trace.latest("sweep"))],
  ].filter(Boolean);
}

function lastEngine(trace) {
  return trace.engineOfRow.at(-1) ?? "–";
}
