// A question is a job that is waited for, read, and removed again.

import { hasEnded } from "../jobs.js";
import { toJson } from "./json.js";
import { get, newIdempotencyKey, persist, Refusal, send } from "./request.js";
import { listJobs } from "./routes.js";

export const MAX_SECONDS = 30;
const NAME = "A question from the explorer";
const FIRST_WAIT_SECONDS = 0.2;
const ABANDONED_SECONDS = 60;
const open = new Set();

export function isQuestion(job) {
  return job.name === NAME;
}

/** Resolves to what `read` makes of the job that has ended, by default its result. */
export async function ask(problem, question, signal, read = (job) => job.result) {
  const manner = { name: NAME, priority: "high", time_limit: MAX_SECONDS, trace: false };
  const body = toJson({ problem_id: problem.id, seed: 0, ...manner, ...question });
  const headers = { "Content-Type": "application/json", "Idempotency-Key": newIdempotencyKey() };
  // This request is never aborted, since only its reply tells which job to remove.
  const submit = () => send(`jobs?wait=${FIRST_WAIT_SECONDS}`, { method: "POST", body, headers });
  let job = await persist(submit, signal);
  open.add(job.id);
  try {
    while (!hasEnded(job)) job = await get(`jobs/${job.id}?wait=1`, { signal });
    signal.throwIfAborted();
    if (!job.result) throw new Refusal(409, job.error ?? "The question was cancelled.");
    return await read(job);
  } finally {
    remove(job.id);
  }
}

/** Remove those that a lost connection or a closed tab left behind. */
export async function removeAbandoned(signal) {
  const { jobs } = await listJobs({ name: NAME, batched: false }, signal);
  const longAgo = Date.now() - ABANDONED_SECONDS * 1000;
  for (const job of jobs.filter(isQuestion)) {
    if (!open.has(job.id) && Date.parse(job.finished_at) < longAgo) await remove(job.id);
  }
}

function remove(id) {
  open.delete(id);
  return send(`jobs/${id}`, { method: "DELETE", keepalive: true }).catch(() => {});
}

addEventListener("pagehide", () => open.forEach(remove));
