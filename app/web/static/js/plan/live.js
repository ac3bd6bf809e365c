// The best plan so far, drawn again whenever a model's job finds a better one.

import { entriesOf } from "../answer/entries.js";
import { findGrids } from "../answer/indexes.js";
import { boards } from "../answer/shape.js";
import { getAnswer } from "../api/routes.js";
import { fill, h } from "../dom.js";
import { brokenIn, goalOf, hasEnded } from "../jobs.js";
import { variablesOf } from "../problem/variables.js";
import { sleep, visible } from "../timing.js";
import { planDrawings } from "./plan.js";

const MAX_VARIABLES = 20_000;
const PAUSE_SECONDS = 0.5;

/** Keep `element` showing the best solution, until the job ends or turns out to have no picture. */
export async function showBestSoFar(job, element, signal) {
  if (job.problem.kind !== "csp" || job.problem.variables > MAX_VARIABLES) return;
  let [variables, drawn] = [null, null];
  for (; !hasEnded(job); await sleep(PAUSE_SECONDS, signal)) {
    await visible();
    if (brokenIn(job) !== 0 || goalOf(job)?.value === drawn) continue;
    try {
      variables ??= await variablesOf(job.problem, signal);
      const answer = await getAnswer(job.id, signal);
      if (answer.unsatisfied !== 0 || answer.objective === drawn) continue;
      const { grids } = findGrids(entriesOf(answer, variables, job.parameters.assume));
      const plans = await planDrawings(job, signal);
      if (hasEnded(job) || plans.length + grids.length === 0) return;
      const parts = [h("h2", {}, "Best plan so far"), plans.length > 0 ? plans : boards(grids)];
      fill(element, h("section", { class: "card stack answer" }, parts));
      drawn = answer.objective;
    } catch (error) {
      if (error.status !== 409) throw error; // A solution is stored a little after its figures.
    }
  }
}
