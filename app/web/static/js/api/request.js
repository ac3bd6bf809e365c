// One request to the API: its key, its errors, and what to do while the service is away.

import { write } from "../dom.js";
import { sleep } from "../timing.js";
import { parseJson } from "./json.js";
import { currentKey, replaceKey } from "./key.js";

const RETRY_SECONDS = 1;
const NO_ANSWER = 0;
const AWAY = [NO_ANSWER, 502, 503, 504];
const banner = document.querySelector("#connection");

/** A request that was not carried out. A fault in a file has its `line`, `pointer` or `column`. */
export class Refusal extends Error {
  constructor(status, detail, { line, pointer, column } = {}) {
    super(detail);
    Object.assign(this, { status, line, pointer, column });
  }
}

/** Try once, asking for a key if need be. Resolves to the response, as `read` gives it. */
export async function send(path, options = {}, read = readJson) {
  const key = currentKey();
  const headers = { ...options.headers, ...(key && { Authorization: `Bearer ${key}` }) };
  let response;
  try {
    response = await fetch(`v1/${path}`, { ...options, headers, cache: "no-store" });
    if (response.ok) return await read(response);
  } catch {
    options.signal?.throwIfAborted();
    throw new Refusal(NO_ANSWER, "The service cannot be reached.");
  }
  const { detail, ...place } = await response.json().catch(() => ({}));
  if (response.status !== 401) {
    throw new Refusal(response.status, detail ?? `The service answered ${response.status}.`, place);
  }
  await replaceKey(key);
  return send(path, options, read);
}

/** Reading changes nothing, so it is tried until the service is back, and the page says so. */
export async function get(path, options = {}, read = readJson) {
  for (;;) {
    try {
      const answer = await send(path, options, read);
      write(banner, "");
      return answer;
    } catch (error) {
      if (!AWAY.includes(error.status)) throw error;
      write(banner, `Disconnected. ${error.message} Trying again…`);
      await sleep(RETRY_SECONDS, options.signal);
    }
  }
}

async function readJson(response) {
  return response.status === 204 ? null : parseJson(await response.text());
}
