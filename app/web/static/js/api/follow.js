// Following a job's events. EventSource cannot send a key in a header, so they are read by fetch.
//
// A browser has six connections to a host for all its tabs, and a comparison takes three. Streams
// that stayed open would leave none for a Cancel. So each hangs up after a short turn and resumes
// from its last event, once its tab is visible.

import { sleep, visible } from "../timing.js";
import { parseJson } from "./json.js";
import { get } from "./request.js";

const TURN_SECONDS = 2;
const PAUSE_SECONDS = 0.05;
const STALLED_SECONDS = 20;

/** Call `onJob` and `onTrace` with all that a job has done and does, until it has ended. */
export async function follow(id, signal, { onJob, onTrace }) {
  const headers = {};
  for (;;) {
    await visible();
    const response = await get(`jobs/${id}/events`, { headers, signal }, (response) => response);
    for await (const event of oneTurn(response.body)) {
      if (event.id) headers["Last-Event-ID"] = event.id;
      if (event.event === "trace") onTrace(JSON.parse(event.data));
      if (event.event === "state" || event.event === "end") onJob(parseJson(event.data));
      if (event.event === "end") return dispatchEvent(new Event("jobschange"));
    }
    await sleep(PAUSE_SECONDS, signal);
  }
}

/** An event that is under way may finish, or a slow line would never get to the end of one. */
async function* oneTurn(body) {
  const reader = body.pipeThrough(new TextDecoderStream()).getReader();
  const hangUp = () => reader.cancel().catch(() => {});
  let unfinished = "";
  let isOver = false;
  sleep(TURN_SECONDS).then(() => {
    isOver = true;
    if (!unfinished) hangUp();
  });
  for (;;) {
    const stalling = setTimeout(hangUp, STALLED_SECONDS * 1000);
    const { value, done } = await reader.read().catch(() => ({ done: true }));
    clearTimeout(stalling);
    if (done) return;
    const blocks = (unfinished + value).split("\n\n");
    unfinished = blocks.pop();
    yield* blocks.map(parseEvent);
    if (isOver && blocks.length > 0) return hangUp();
  }
}

function parseEvent(block) {
  const fields = block.split("\n").map((line) => line.match(/^(\w*): ?(.*)$/s)?.slice(1) ?? []);
  return Object.fromEntries(fields);
}
