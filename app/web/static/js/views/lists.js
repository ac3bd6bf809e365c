// Every job or every batch, to search by name.

import { isQuestion } from "../api/ask.js";
import { listBatches, listJobs } from "../api/routes.js";
import { h } from "../dom.js";
import { capitalised } from "../format.js";
import { pages } from "../parts/pages.js";
import { batchRow, jobRow } from "../parts/rows.js";
import { searchField } from "../parts/search.js";
import { emptyState, pageHeader, segmented } from "../parts/widgets.js";
import { sleep, visible } from "../timing.js";

const STATES = ["queued", "running", "done", "cancelled", "failed"];
const REFRESH_SECONDS = 2;

export function jobsView(page) {
  async function list(filters, signal) {
    const { jobs, next } = await listJobs(filters, signal);
    return { rows: jobs.filter((job) => !isQuestion(job)).map(jobRow), next };
  }
  const jobs = pages(list, none("jobs", "Jobs from other clients show here too."), page.signal);
  const states = [["", "All"], ...STATES.map((state) => [state, capitalised(state)])];
  const filter = segmented(
    "State",
    states,
    (state) => jobs.filterBy({ state }),
    jobs.filters.state,
  );
  return keepShowing(page, "Jobs", jobs, filter);
}

export function batchesView(page) {
  async function list({ state: _, ...filters }, signal) {
    const { batches, next } = await listBatches(filters, signal);
    return { rows: batches.map(batchRow), next };
  }
  const advice = "Several files, or an archive of them, make a batch.";
  return keepShowing(page, "Batches", pages(list, none("batches", advice), page.signal));
}

function none(things, advice) {
  const wayOn = h("a", { class: "button", href: "#/" }, "Solve a problem");
  return emptyState(h("h2", {}, `No ${things} here`), advice, wayOn);
}

async function keepShowing({ show, signal }, title, listing, filter) {
  const onSearch = (name) => listing.filterBy({ name: name.trim() });
  const search = searchField("Search by name", onSearch, listing.filters.name);
  const tools = h("div", { class: "tools" }, search, filter);
  await listing.refresh();
  show(title, pageHeader(title, "Newest first"), tools, listing.element);
  for (;;) {
    await sleep(REFRESH_SECONDS, signal);
    await visible();
    await listing.refresh();
  }
}
