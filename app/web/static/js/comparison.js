// The paper's experiment: its methods, on one problem or on many.

import { algorithmsFor } from "./api/routes.js";
import { listed } from "./format.js";
import { start, startJob } from "./starting.js";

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
  const ids = [];
  for (const rival of rivals) {
    const parameters = { ...parametersFor(rival), algorithm: rival.name };
    ids.push((await startJob(choice.problem, choice.name, parameters)).id);
  }
  location.hash = `#/compare/${ids.join(",")}`;
}
