// A batch: the paper's figures for each algorithm, a cactus plot, and its jobs.

import { toJson } from "../api/json.js";
import { getAll, getBatch } from "../api/routes.js";
import { cactusPlot } from "../batch/cactus.js";
import { figuresTable } from "../batch/figures.js";
import { refusalNotices } from "../batch/refusals.js";
import { filesIn } from "../batch/standings.js";
import { batchTable } from "../batch/table.js";
import { fill, h, write } from "../dom.js";
import { count, moment } from "../format.js";
import { batchRow } from "../parts/rows.js";
import { action, download, pageHeader, warningsNotice } from "../parts/widgets.js";
import { sleep, visible } from "../timing.js";

const REFRESH_SECONDS = 0.5;
const SECONDS_PER_JOB = 0.001; // A large batch costs more to read, so it is read less often.

export async function batchView({ show, signal }, id) {
  let batch = await getBatch(id, signal);
  const algorithms = Object.keys(batch.by_algorithm);
  const runs = Math.max(...Object.values(batch.by_algorithm).map(({ total }) => total));
  const figures = h("div", { class: "scrolls", tabindex: 0 });
  const subtitle = h("span");
  const progress = h("progress", { "aria-label": "Progress", max: batch.total });
  const cactus = cactusPlot(algorithms, runs, signal);
  const table = batchTable(signal);
  const row = batchRow(batch);
  const refusals = h("div", { class: "stack" });
  const messages = h("div");
  const cancel = action("Cancel all", row.cancel, messages);
  const remove = action("Delete", async () => (await row.remove()) && leave(), messages);
  const leave = () => location.replace("#/batches");
  const results = download("Results (CSV)", `batches/${id}?format=csv`, "batch.csv", messages);

  async function update() {
    const jobs = (await getAll("jobs", { batch: id }, signal)).jobs.reverse();
    if (!refusals.firstChild) fill(refusals, refusalNotices(batch.refused, jobs));
    fill(figures, figuresTable(batch.by_algorithm, jobs));
    write(subtitle, `A batch of ${count(filesIn(jobs), "file")} · ${moment(batch.created_at)}`);
    cactus.update(jobs);
    table.update(jobs);
    progress.value = batch.total - batch.counts.queued - batch.counts.running;
    progress.hidden = cancel.hidden = batch.finished;
    remove.hidden = !batch.finished;
  }

  const { name } = row;
  await update();
  show(
    name,
    pageHeader(name, subtitle, h("div", { class: "buttons" }, results, cancel, remove)),
    messages,
    h("section", { class: "card status batch" }, figures, progress),
    refusals,
    warningsNotice(batch.warnings.map(({ name, detail }) => `${name}: ${detail}`)),
    cactus.element,
    table.element,
  );
  while (!batch.finished) {
    await sleep(REFRESH_SECONDS + batch.total * SECONDS_PER_JOB, signal);
    await visible();
    const before = toJson(batch.counts);
    batch = await getBatch(id, signal);
    if (toJson(batch.counts) !== before) await update();
  }
}
