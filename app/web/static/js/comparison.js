// The paper's experiment: its methods, on one problem or on many.

import { idempotently } from "./api/request.js";
import { algorithmsFor, deleteJob } from "./api/routes.js";
import { listed } from "./format.js";
import { start, startJob, wishOf } from "./starting.js";

const METHODS = ["inn", "ann", "gsat"];

/** Those of the paper's methods that fit a kind of problem. */
export async function rivalsFor(kind) {
  const fitting = await algorithmsFor(kind);
  return METHODS.flatMap((method) => fitting.filter(({ name }) => name === method));
}

/** Such as "INN, ANN and GSAT". */
export function nameRivals(names) {
  return listed(names.map((name) => name.toUpperCase()));
}

/** Run each method on what `start` takes, and go to their view. `parametersFor` takes a method. */
export async function compare(choice, parametersFor) {
  const rivals = await rivalsFor(choice.problem?.kind ?? (choice.kind || "cnf"));
  if (choice.files) {
    const algorithm = rivals.map(({ name }) => name).join();
    const isShared = ([key]) => rivals.every(({ parameters }) => key in parameters);
    const shared = Object.entries(parametersFor(rivals[0])).filter(isShared);
    return start(choice, { ...Object.fromEntries(shared), algorithm });
  }
  const runs = rivals.map((rival) => ({ ...parametersFor(rival), algorithm: rival.name }));
  const ids = await idempotently(wishOf(choice, runs), (key) => startAll(choice, runs, key));
  location.hash = `#/compare/${ids.join(",")}`;
}

/** All or none. After a passing failure those that started stay, since the key finds them again. */
async function startAll({ problem, name }, runs, key) {
  const ids = [];
  try {
    for (const run of runs) {
      ids.push((await startJob(problem, name, run, `${key}-${run.algorithm}`)).id);
    }
    return ids;
  } catch (error) {
    if (!error.isPassing) await Promise.allSettled(ids.map(deleteJob));
    throw error;
  }
}
