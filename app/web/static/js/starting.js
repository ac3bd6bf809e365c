// Starting the work that the user has chosen: a stored `problem` or `files`, with a `name`.

import { algorithmsFor, getModel, submitBatch, submitJob } from "./api/routes.js";

const NEURONS = 48;

/** Start a job or a batch, and go to its view. */
export async function start({ problem, name, files, kind }, parameters) {
  if (files)
    location.hash = `#/batches/${(await submitBatch(files, { ...parameters, kind, name })).id}`;
  else location.hash = `#/jobs/${(await startJob(problem, name, parameters)).id}`;
}

/** Unless told otherwise, it also asks for what the page shows: neurons, and what is broken. */
export async function startJob(problem, name, parameters) {
  const algorithms = await algorithmsFor(problem.kind);
  const { algorithm = "auto" } = parameters;
  const anneals = "neurons" in algorithms.find((each) => each.name === algorithm).parameters;
  const extras = {
    ...(anneals && { neurons: NEURONS }),
    ...((await hasSoftConstraints(problem)) && { explain: true }),
  };
  return submitJob(problem, name, { ...extras, ...parameters });
}

/** The page finds what an answer breaks by itself, except in a model. */
async function hasSoftConstraints({ id, kind }) {
  const model = kind === "csp" && (await getModel(id));
  return model && model.constraints.some(({ weight }) => weight !== undefined);
}
