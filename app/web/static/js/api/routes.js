// The routes of the API that the page uses.

import { toJson } from "./json.js";
import { get, send } from "./request.js";

let catalogue = null;

/** The algorithms that fit a kind of problem, each with the parameters that it has there. */
export async function algorithmsFor(kind) {
  catalogue ??= await get("algorithms");
  return catalogue.algorithms
    .filter(({ kinds }) => kinds.includes(kind))
    .map((algorithm) => ({ ...algorithm, ...algorithm.by_kind[kind] }));
}

export function storeProblem(file, kind, signal) {
  return send(`problems?${query({ kind })}`, { method: "POST", body: file, signal });
}

export function getDimacs(id, signal) {
  return get(`problems/${id}/dimacs`, { signal }, (response) => response.text());
}

export const getNames = (id, signal) => get(`problems/${id}/names`, { signal });
export const getModel = (id, signal) => get(`problems/${id}/dimacs`, { signal });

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
