// The routes of the API that the page uses.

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

export function storeProblem(file, options, signal) {
  return send(`problems?${query(options)}`, { method: "POST", body: file, signal });
}

export function getDimacs(id, signal) {
  return get(`problems/${id}/dimacs`, { signal }, (response) => response.text());
}

export const getProblem = (id, signal) => get(`problems/${id}`, { signal });
export const getNames = (id, signal) => get(`problems/${id}/names`, { signal });

/** A csp's document, or null where it was read from OPB and has none. */
export function getModel(id, signal) {
  async function read(response) {
    if (response.headers.get("Content-Type").includes("json"))
      return parseJson(await response.text());
    await response.body.cancel();
    return null;
  }
  return get(`problems/${id}/dimacs`, { signal }, read);
}

export function submitJob(problem, name, parameters) {
  const body = toJson({ ...parameters, problem_id: problem.id, name });
  return change("jobs", { body, headers: { "Content-Type": "application/json" } });
}

export function submitBatch(files, parameters) {
  const body = new FormData();
  for (const [name, value] of present(parameters)) body.append(name, value);
  for (const file of files) body.append("file", file);
  return change("batches", { body });
}

export const getJob = (id, signal) => get(`jobs/${id}?assignment=false`, { signal });
export const getAnswer = (id, signal) => get(`jobs/${id}/assignment`, { signal });
export const listJobs = (filters, signal) => get(`jobs?${query(filters)}`, { signal });
export const cancelJob = (id) => change(`jobs/${id}/cancel`);
export const deleteJob = (id) => change(`jobs/${id}`, { method: "DELETE" });

export const getBatch = (id, signal) => get(`batches/${id}`, { signal });
export const listBatches = (filters) => get(`batches?${query(filters)}`);
export const cancelBatch = (id) => change(`batches/${id}/cancel`);
export const deleteBatch = (id) => change(`batches/${id}`, { method: "DELETE" });

/** The list that every page of a route has under `key`, joined up. */
export async function getAll(path, key, filters, signal) {
  let [all, cursor] = [[], null];
  do {
    const page = await get(`${path}?${query({ ...filters, limit: MAX_PAGE, cursor })}`, { signal });
    [all, cursor] = [all.concat(page[key]), page.next];
  } while (cursor !== null);
  return all;
}

export const getFile = (path) => send(path, {}, (response) => response.blob());

async function change(path, options) {
  const answer = await send(path, { method: "POST", ...options });
  dispatchEvent(new Event("jobschange"));
  return answer;
}

function query(values) {
  return new URLSearchParams(present(values));
}

function present(values) {
  return Object.entries(values).filter(([, value]) => value != null && value !== "");
}
