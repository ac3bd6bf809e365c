// Starting the work that the user has chosen: a stored `problem` or `files`, with a `name`.

import { toJson } from "./api/json.js";
import { idempotently } from "./api/request.js";
import { algorithmsFor, getModel, submitBatch, submitJob } from "./api/routes.js";

const NEURONS = 48;

/** Start a job or a batch, and go to its view. */
export async function start(choice, parameters) {
  const { problem, name, files, kind, lenient } = choice;
  const { id } = await idempotently(wishOf(choice, parameters), (key) =>
    files
      ? submitBatch(files, { ...parameters, kind, lenient, name }, key)
      : startJob(problem, name, parameters, key),
  );
  location.hash = `#/${files ? "batches" : "jobs"}/${id}`;
}

/** Text that is the same only where the same work is asked for again. */
export function wishOf({ files, problem, ...options }, parameters) {
  const sources = files?.map(({ name, size, lastModified }) => [name, size, lastModified]);
  return toJson([sources ?? problem.id, options, parameters]);
}

/** Unless told otherwise, it also asks for what the page shows: neurons, and what is broken. */
export async function startJob(problem, name, parameters, key) {
  const algorithms = await algorithmsFor(problem.kind);
  const { algorithm = "auto" } = parameters;
  const anneals = "neurons" in algorithms.find((each) => each.name === algorithm).parameters;
  const extras = {
    ...(anneals && { neurons: NEURONS }),
    ...((await hasSoftConstraints(problem)) && { explain: true }),
  };
  return submitJob(problem, name, { ...extras, ...parameters }, key);
}

/** The page finds what an answer breaks by itself, except in a model. */
async function hasSoftConstraints({ id, kind }) {
  const model = kind === "csp" && (await getModel(id));
  return model?.constraints?.some(({ weight }) => weight !== undefined);
}
