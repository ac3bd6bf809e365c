// Every job, or those in one state.

import { h } from "../dom.js";
import { capitalised } from "../format.js";
import { jobPages } from "../parts/job-pages.js";
import { emptyState, pageHeader, segmented } from "../parts/widgets.js";
import { sleep, visible } from "../timing.js";

const STATES = ["queued", "running", "done", "cancelled", "failed"];
const REFRESH_SECONDS = 2;

export async function jobsView({ show, signal }) {
  const wayOn = h("a", { class: "button", href: "#/" }, "Solve a problem");
  const none = emptyState(
    h("h2", {}, "No jobs here"),
    "Jobs from curl and other clients show here too.",
    wayOn,
  );
  const jobs = jobPages(none, signal);
  const states = [["", "All"], ...STATES.map((state) => [state, capitalised(state)])];
  const filter = segmented("State", states, (state) => jobs.filterBy({ state }));

  await jobs.refresh();
  show("Jobs", pageHeader("Jobs", "Newest first", filter), jobs.element);
  for (;;) {
    await sleep(REFRESH_SECONDS, signal);
    await visible();
    await jobs.refresh();
  }
}
