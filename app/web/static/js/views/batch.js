// A batch: the paper's figures for each algorithm, a cactus plot, and its jobs.

import { toJson } from "../api/json.js";
import { cancelBatch, deleteBatch, getAll, getBatch } from "../api/routes.js";
import { cactusPlot } from "../batch/cactus.js";
import { figuresTable } from "../batch/figures.js";
import { batchTable } from "../batch/table.js";
import { fill, h } from "../dom.js";
import { count, moment } from "../format.js";
import { batchRow, endedIn } from "../parts/rows.js";
import {
  action,
  download,
  errorNotice,
  pageHeader,
  warningsNotice,
  withCode,
} from "../parts/widgets.js";
import { sleep, visible } from "../timing.js";

const REFRESH_SECONDS = 0.5;
const SECONDS_PER_JOB = 0.001; // A large batch costs more to read, so it is read less often.

export async function batchView({ show, signal }, id) {
  let batch = await getBatch(id, signal);
  const algorithms = Object.keys(batch.by_algorithm);
  const files = Math.max(...Object.values(batch.by_algorithm).map(({ total }) => total));
  const figures = h("div", { class: "scrolls" });
  const progress = h("progress", { "aria-label": "Progress", max: batch.total });
  const cactus = cactusPlot(algorithms, files, signal);
  const table = batchTable();
  const messages = h("div");
  const cancel = action("Cancel all", () => cancelBatch(id), messages);
  const remove = action("Delete", () => confirmAndDelete(batch), messages);
  const results = download("Results (CSV)", `batches/${id}?format=csv`, "batch.csv", messages);

  async function update() {
    const jobs = (await getAll("jobs", "jobs", { batch: id }, signal)).reverse();
    fill(figures, figuresTable(batch.by_algorithm));
    cactus.update(jobs);
    table.update(jobs);
    progress.value = endedIn(batch);
    progress.hidden = cancel.hidden = batch.finished;
    remove.hidden = !batch.finished;
  }

  const { name } = batchRow(batch);
  const subtitle = `A batch of ${count(files, "file")} · ${moment(batch.created_at)}`;
  await update();
  show(
    name,
    pageHeader(name, subtitle, h("div", { class: "buttons" }, results, cancel, remove)),
    messages,
    h("section", { class: "card status batch" }, figures, progress),
    batch.refused.length > 0 && refusedNotice(batch.refused),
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

async function confirmAndDelete(batch) {
  if (!confirm(`Delete ${batchRow(batch).name}, with its ${count(batch.total, "job")}?`)) return;
  await deleteBatch(batch.id);
  location.replace("#/jobs");
}

function refusedNotice(refused) {
  const item = ({ name, detail }) => h("li", {}, h("b", {}, name), " ", withCode(detail));
  const heading = `${count(refused.length, "file was", "files were")} refused.`;
  return errorNotice(heading, h("ul", {}, refused.map(item)));
}
