// One request to the API: its key, its errors, and what to do while the service is away.

import { sleep } from "../timing.js";
import { withoutCurl } from "./advice.js";
import { reportTrouble } from "./connection.js";
import { parseJson } from "./json.js";
import { acceptKey, currentKey, replaceKey } from "./key.js";

const RETRY_SECONDS = 1;
const SLOW_SECONDS = 4;
const PATIENCE_SECONDS = 30;
const NO_ANSWER = 0;
const unanswered = new Map();

/** A request that was not carried out. A fault in a file has its `line`, `pointer` or `column`. */
export class Refusal extends Error {
  constructor(status, detail, { line, pointer, column } = {}) {
    super(withoutCurl(detail));
    Object.assign(this, { status, line, pointer, column });
  }

  /** Whether the same request may well succeed later. */
  get isPassing() {
    return this.status === NO_ANSWER || this.status >= 500;
  }
}

/** Try once, asking for a key if need be. Resolves to the response, as `read` gives it. */
export async function send(path, options = {}, read = readJson) {
  const key = currentKey();
  const headers = { ...options.headers, ...(key && { Authorization: `Bearer ${key}` }) };
  let response;
  try {
    response = await fetchInTime(`v1/${path}`, { ...options, headers, cache: "no-store" });
    if (response.ok) {
      acceptKey();
      return await read(response);
    }
  } catch {
    options.signal?.throwIfAborted();
    dispatchEvent(new Event("noanswer"));
    throw new Refusal(NO_ANSWER, "The service cannot be reached.");
  }
  const { detail, ...place } = await response.json().catch(() => ({}));
  if (response.status !== 401) {
    if (response.status >= 500) dispatchEvent(new Event("noanswer"));
    throw new Refusal(response.status, detail ?? `The service answered ${response.status}.`, place);
  }
  await replaceKey(key);
  return send(path, options, read);
}

/** A reply must start within `patience` seconds, except that an upload takes as long as it takes. */
async function fetchInTime(url, { patience = PATIENCE_SECONDS, signal, ...options }) {
  if (options.body instanceof FormData) return fetch(url, { ...options, signal });
  const request = new AbortController();
  const timers = [
    setTimeout(() => reportTrouble(request, "The service is not answering."), SLOW_SECONDS * 1000),
    setTimeout(() => request.abort(), patience * 1000),
  ];
  try {
    const either = AbortSignal.any([request.signal, signal].filter(Boolean));
    return await fetch(url, { ...options, signal: either });
  } finally {
    timers.forEach(clearTimeout);
    setTimeout(() => reportTrouble(request, null)); // By then, a failure has been reported.
  }
}

/** Reading changes nothing, so it is tried until the service is back. */
export function get(path, options = {}, read = readJson) {
  return persist((patience) => send(path, { ...options, patience }, read), options.signal);
}

/** Repeat an `attempt` that is safe to repeat until the service answers, and say so meanwhile. */
export async function persist(attempt, signal) {
  try {
    for (let tries = 1; ; tries++) {
      try {
        return await attempt(tries * PATIENCE_SECONDS);
      } catch (error) {
        if (!error.isPassing) throw error;
        const cause = error.message.replace(" Try again shortly.", "");
        reportTrouble(attempt, `Disconnected. ${cause} Trying again…`);
        await sleep(RETRY_SECONDS, signal);
      }
    }
  } finally {
    reportTrouble(attempt, null);
  }
}

/** `work` gets an idempotency key. Until it has had an answer, the same `wish` gets the same key. */
export async function idempotently(wish, work) {
  if (!unanswered.has(wish)) unanswered.set(wish, newIdempotencyKey());
  try {
    const outcome = await work(unanswered.get(wish));
    unanswered.delete(wish);
    return outcome;
  } catch (error) {
    if (!error.isPassing) unanswered.delete(wish);
    throw error;
  }
}

export function newIdempotencyKey() {
  return crypto.getRandomValues(new Uint32Array(4)).join("-"); // randomUUID needs HTTPS.
}

async function readJson(response) {
  return response.status === 204 ? null : parseJson(await response.text());
}
