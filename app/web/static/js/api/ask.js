// A question is a job that is waited for, read, and removed again.

import { hasEnded } from "../jobs.js";
import { toJson } from "./json.js";
import { get, Refusal, send } from "./request.js";

export const QUESTION_NAME = "A question from the explorer";
export const MAX_SECONDS = 30;
const FIRST_WAIT_SECONDS = 0.2;

/** Resolves to what `read` makes of the job that has ended, by default its result. */
export async function ask(problem, question, signal, read = (job) => job.result) {
  const manner = { name: QUESTION_NAME, priority: "high", time_limit: MAX_SECONDS, trace: false };
  const body = toJson({ problem_id: problem.id, seed: 0, ...manner, ...question });
  const headers = { "Content-Type": "application/json" };
  // This request is never aborted, since only its reply tells which job to remove.
  let job = await send(`jobs?wait=${FIRST_WAIT_SECONDS}`, { method: "POST", body, headers });
  try {
    while (!hasEnded(job)) job = await get(`jobs/${job.id}?wait=1`, { signal });
    signal.throwIfAborted();
    if (!job.result) throw new Refusal(500, job.error ?? "The question was cancelled.");
    return await read(job);
  } finally {
    send(`jobs/${job.id}`, { method: "DELETE" }).catch(() => {}); // It expires in any case.
  }
}
