// One job: how it stands, its answer once it has one, and then how the search went.

import { answerCard } from "../answer/card.js";
import { cancelJob, deleteJob, getJob } from "../api/routes.js";
import { progressChart } from "../charts/progress.js";
import { searchCharts } from "../charts/search.js";
import { compare, nameRivals, rivalsFor } from "../comparison.js";
import { h } from "../dom.js";
import { moment } from "../format.js";
import { hasEnded, nameOf } from "../jobs.js";
import { describeProblem } from "../kinds.js";
import { repeatCard } from "../parts/repeat.js";
import { Run } from "../parts/run.js";
import { action, pageHeader, warningsNotice } from "../parts/widgets.js";

export async function jobView({ show, signal }, id) {
  const job = await getJob(id, signal);
  const run = new Run(job);
  const charts = [progressChart(run, signal), searchCharts([run], signal)];
  const messages = h("div");
  const cancel = action("Cancel", () => cancelJob(id), messages);
  const remove = action("Delete", () => confirmAndDelete(job), messages);
  const actions = h(
    "div",
    { class: "buttons" },
    await compareButton(job, messages),
    cancel,
    remove,
  );
  const answer = h("div", {}, hasEnded(job) && (await answerCard(job, signal)));

  function update() {
    cancel.hidden = hasEnded(run.job);
    remove.hidden = !cancel.hidden;
    for (const chart of charts) chart.redraw();
  }

  update();
  show(
    nameOf(job),
    pageHeader(nameOf(job), subtitle(job), actions),
    messages,
    warningsNotice(job.warnings),
    run.status.element,
    answer,
    charts.map(({ element }) => element),
    await repeatCard(job),
  );
  await run.follow(signal, update);
  if (!answer.firstChild) answer.append(await answerCard(run.job, signal));
}

function subtitle({ problem, parameters, created_at, batch }) {
  const facts = [describeProblem(problem), parameters.algorithm, moment(created_at)].join(" · ");
  return [facts, batch && [" · ", h("a", { href: `#/batches/${batch}` }, "in a batch")]];
}

async function compareButton({ problem, name, parameters }, messages) {
  const rivals = (await rivalsFor(problem.kind)).map((rival) => rival.name);
  const { time_limit, colors } = parameters; // The question stays; the methods keep their defaults.
  const start = () => compare(problem, name, () => ({ time_limit, colors }));
  return rivals.length > 1 && action(`Compare ${nameRivals(rivals)}`, start, messages);
}

async function confirmAndDelete(job) {
  if (!confirm(`Delete ${nameOf(job)}, with its answer and its trace?`)) return;
  await deleteJob(job.id);
  location.replace("#/jobs");
}
