// Following one of a job's lists of rows that are read in pages, such as its neurons.

import { sleep, visible } from "../timing.js";
import { get } from "./request.js";

const PAUSE_SECONDS = 0.25;
const BACKLOG = 250; // After a page this long, more rows are probably waiting.

/** Call `onPage` with each page that has rows, until the job has ended and none is left. */
export async function followRows(id, list, signal, onPage) {
  for (let cursor = "0"; cursor !== null;) {
    await visible();
    const page = await get(`jobs/${id}/${list}?cursor=${cursor}`, { signal }).catch(endIfLost);
    if (page.rows.length > 0) onPage(page);
    cursor = page.next;
    if (cursor !== null && page.rows.length < BACKLOG) await sleep(PAUSE_SECONDS, signal);
  }
}

/** The rest of a view can do without a list that the service has lost. */
function endIfLost(error) {
  if (error.status !== 410) throw error;
  return { rows: [], next: null };
}
