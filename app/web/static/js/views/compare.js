// Several jobs on one problem, side by side and overlaid.

import { cancelJob, getJob } from "../api/routes.js";
import { neuronsCard } from "../charts/neurons.js";
import { searchCharts } from "../charts/search.js";
import { nameRivals } from "../comparison.js";
import { h } from "../dom.js";
import { hasEnded, nameOf } from "../jobs.js";
import { describeProblem } from "../kinds.js";
import { Run } from "../parts/run.js";
import { action, pageHeader, warningsNotice } from "../parts/widgets.js";

const IDEAS = {
  inn: "Anneals on information",
  ann: "Anneals on a plain count",
  gsat: "Flips greedily, with noise",
};

export async function compareView({ show, signal }, ids) {
  const jobs = await Promise.all(ids.split(",").map((id) => getJob(id, signal)));
  const runs = jobs.map((job) => new Run(job, heading(job)));
  const neurons = neuronsCard(jobs, signal);
  const chart = searchCharts(runs, signal);
  const messages = h("div");
  const unended = () => runs.map(({ job }) => job).filter((job) => !hasEnded(job));
  const cancelAll = () => Promise.all(unended().map(({ id }) => cancelJob(id)));
  const cancel = action("Cancel all", cancelAll, messages);

  function update() {
    cancel.hidden = unended().length === 0;
    chart.redraw();
  }

  const [first] = jobs;
  const title = `${nameRivals(jobs.map((job) => job.parameters.algorithm))} on ${nameOf(first)}`;
  update();
  show(
    title,
    pageHeader(title, describeProblem(first.problem), cancel),
    messages,
    warningsNotice(first.warnings),
    h("div", { class: "rivals" }, ...runs.map((run) => run.status.element)),
    neurons.element,
    chart.element,
  );
  await Promise.all([...runs.map((run) => run.follow(signal, update)), neurons.follow()]);
}

function heading({ id, parameters: { algorithm } }) {
  const link = h("a", { href: `#/jobs/${id}` }, algorithm.toUpperCase());
  return h("header", { "data-pen": algorithm }, link, h("small", {}, IDEAS[algorithm]));
}
