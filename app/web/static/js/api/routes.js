// The routes of the API that the page uses.

import { queryOf } from "../address.js";
import { parseJson, toJson } from "./json.js";
import { get, send } from "./request.js";

const MAX_PAGE = 1000;

let catalogue = null;

/** The algorithms that fit a kind of problem, each with the parameters that it has there. */
export async function algorithmsFor(kind) {
  catalogue ??= await get("algorithms");
  return catalogue.algorithms
    .filter(({ kinds }) => kinds.includes(kind))
    .map((algorithm) => {
      const variant = { ...algorithm, ...algorithm.by_kind[kind] };
      const { proof: _, ...others } = variant.parameters; // All declare it, but only a CNF has one.
      return kind === "cnf" ? variant : { ...variant, parameters: others };
    });
}

export async function parameterNames() {
  catalogue ??= await get("algorithms");
  const variants = catalogue.algorithms.flatMap((each) => [each, ...Object.values(each.by_kind)]);
  return variants.flatMap(({ parameters = {} }) => Object.keys(parameters));
}

/** As a form, so that the service takes it for a file, and not for a request. */
export function storeProblem(file, options, signal) {
  return send("problems", { method: "POST", body: formOf([file], options), signal });
}

export function getDimacs(id, signal) {
  return get(`problems/${id}/dimacs`, { signal }, (response) => response.text());
}

export const getProblem = (id, signal) => get(`problems/${id}`, { signal });
export const getNames = (id, signal) => get(`problems/${id}/names`, { signal });
export const getVariables = (id, signal) => get(`problems/${id}/variables`, { signal });

/** A csp's document, or null where it was read from OPB or FlatZinc and has none. */
export function getModel(id, signal) {
  async function read(response) {
    if (response.headers.get("Content-Type").includes("json"))
      return parseJson(await response.text());
    await response.body.cancel();
    return null;
  }
  return get(`problems/${id}/dimacs`, { signal }, read);
}

export function submitJob(problem, name, parameters, key) {
  const source = parameters.after ? {} : { problem_id: problem.id }; // That job names its problem.
  const body = toJson({ ...parameters, ...source, name });
  const headers = { "Content-Type": "application/json", "Idempotency-Key": key };
  return change("jobs", { body, headers });
}

export function submitBatch(files, parameters, key) {
  const headers = { "Idempotency-Key": key };
  return change("batches", { body: formOf(files, parameters), headers });
}

export const getJob = (id, signal) => get(`jobs/${id}?assignment=false`, { signal });
export const getAnswer = (id, signal) => get(`jobs/${id}/assignment`, { signal });
export const getPlan = (id, signal) => get(`jobs/${id}/plan`, { signal });
export const listJobs = (filters, signal) => get(`jobs?${queryOf(filters)}`, { signal });
export const cancelJob = (id) => change(`jobs/${id}/cancel?assignment=false`);
export const deleteJob = (id) => change(`jobs/${id}`, { method: "DELETE" });

export const getBatch = (id, signal) => get(`batches/${id}`, { signal });
export const listBatches = (filters, signal) => get(`batches?${queryOf(filters)}`, { signal });
export const cancelBatch = (id) => change(`batches/${id}/cancel`);
export const deleteBatch = (id) => change(`batches/${id}`, { method: "DELETE" });

/** The lists that the pages of a route have, each joined up under its own key. */
export async function getAll(path, filters, signal) {
  const all = {};
  let cursor = null;
  do {
    const query = queryOf({ ...filters, limit: MAX_PAGE, cursor });
    const { next, ...lists } = await get(`${path}?${query}`, { signal });
    for (const key in lists) all[key] = (all[key] ?? []).concat(lists[key]);
    cursor = next;
  } while (cursor !== null);
  return all;
}

export const getFile = (path) => send(path, {}, (response) => response.blob());

async function change(path, options) {
  const answer = await send(path, { method: "POST", ...options });
  dispatchEvent(new Event("jobschange"));
  return answer;
}

function formOf(files, fields) {
  const form = new FormData();
  for (const [name, value] of Object.entries(fields)) {
    if (value == null || value === "") continue;
    form.append(name, typeof value === "object" ? toJson(value) : value);
  }
  for (const file of files) form.append("file", file);
  return form;
}
