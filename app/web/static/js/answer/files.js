// The files of a job that has ended, to download.

import { h } from "../dom.js";
import { capitalised } from "../format.js";
import { hasAnswer, nameOf } from "../jobs.js";
import { KINDS } from "../kinds.js";
import { download } from "../parts/widgets.js";

export function filesOf(job) {
  const { id, kind } = job.problem;
  const stem = nameOf(job).replace(/(\.[a-z]\w{1,5}){1,2}$/, "");
  const answer = capitalised(KINDS[kind].answer);
  const hasLiterals = hasAnswer(job) && (kind === "cnf" || kind === "wcnf");
  const files = [
    hasAnswer(job) && [`${answer} (JSON)`, `jobs/${job.id}/assignment`, "answer.json"],
    hasLiterals && [`${answer} (DIMACS)`, `jobs/${job.id}/assignment?format=dimacs`, "sol"],
    job.result?.count > 0 && ["Solutions (CSV)", `jobs/${job.id}/solutions?format=csv`, "csv"],
    job.result?.proof && ["Proof (LRAT)", `jobs/${job.id}/proof`, "lrat"],
    job.parameters.trace && ["Trace (CSV)", `jobs/${job.id}/trace?format=csv`, "trace.csv"],
    ["Problem", `problems/${id}/dimacs`, KINDS[kind].extension],
  ];
  const messages = h("div");
  const buttons = files
    .filter(Boolean)
    .map(([label, path, ending]) => download(label, path, `${stem}.${ending}`, messages));
  return [h("div", { class: "buttons files" }, buttons), messages];
}
