// The latest jobs and batches, beside every view. Its requests also notice a lost connection.

import { isQuestion } from "../api/ask.js";
import { Refusal } from "../api/request.js";
import { listBatches, listJobs } from "../api/routes.js";
import { fill, h } from "../dom.js";
import { sleep, visible } from "../timing.js";
import { batchRow, jobRow, rowList } from "./rows.js";
import { skeleton } from "./widgets.js";

const MAX_SHOWN = 10;
const MAX_READ = 30; // Some may be the explorer's questions.
const BUSY_SECONDS = 1;
const IDLE_SECONDS = 5;

export async function showRecent(aside) {
  const list = rowList();
  const loading = skeleton();
  const none = h("p", { class: "empty", hidden: true }, "No jobs yet. Those you run appear here.");
  fill(aside, h("h2", {}, "Recent jobs"), loading, none, list.element);

  async function refresh() {
    const [{ jobs }, { batches }] = await Promise.all([
      listJobs({ limit: MAX_READ, batched: false }),
      listBatches({ limit: MAX_SHOWN }),
    ]);
    const rows = [...jobs.filter((job) => !isQuestion(job)), ...batches]
      .sort((a, b) => Date.parse(b.created_at) - Date.parse(a.created_at))
      .slice(0, MAX_SHOWN)
      .map((entry) => (batches.includes(entry) ? batchRow(entry) : jobRow(entry)));
    loading.remove();
    none.hidden = rows.length > 0;
    list.update(rows);
    return rows.some(({ symbol }) => symbol === "busy" || symbol === "clock");
  }

  let wake = () => {};
  for (const type of ["jobschange", "hashchange", "noanswer"]) addEventListener(type, () => wake());
  for (;;) {
    await visible();
    const woken = new Promise((resolve) => (wake = resolve));
    const isBusy = await refresh().catch((error) => error instanceof Refusal || reportError(error));
    await Promise.race([woken, sleep(isBusy ? BUSY_SECONDS : IDLE_SECONDS)]);
  }
}
