// Starts the page, and shows the view that the address names.
//
// A view is an async function of a `page` and the address's last part. It calls `page.show`
// when it has something to show, and may go on updating that until `page.signal` aborts.
//
//   api/       requests, the key, and following a job as it runs
//   views/     one for each kind of address
//   form/      choosing a problem and an algorithm
//   examples/  problems to try
//   problem/   a stored problem's variables and constraints, in its own words
//   answer/    an answer in the shape of its problem, or the reason why there is none
//   plan/      a model's schedules and routes, and planning again
//   explorer/  picking values and seeing what follows
//   editor/    changing a model
//   charts/    the search, drawn live
//   batch/     a batch's figures, plot, table and refusals
//   parts/     other pieces of views

import { currentPath } from "./address.js";
import { Refusal } from "./api/request.js";
import { fill, h } from "./dom.js";
import { showRecent } from "./parts/recent.js";
import { emptyState, skeleton } from "./parts/widgets.js";
import { startTheme } from "./theme.js";
import { batchView } from "./views/batch.js";
import { compareView } from "./views/compare.js";
import { exploreView } from "./views/explore.js";
import { jobView } from "./views/job.js";
import { batchesView, jobsView } from "./views/lists.js";
import { acceptDrops, solveView } from "./views/solve.js";

const ROUTES = [
  [/^#\/$/, solveView],
  [/^#\/jobs$/, jobsView],
  [/^#\/batches$/, batchesView],
  [/^#\/jobs\/([\w-]+)$/, jobView],
  [/^#\/compare\/([\w-]+(?:,[\w-]+){1,2})$/, compareView],
  [/^#\/batches\/([\w-]+)$/, batchView],
  [/^#\/explore\/([\w-]+)$/, exploreView],
];

const main = document.querySelector("main");
let leaving = new AbortController();

async function navigate() {
  leaving.abort();
  leaving = new AbortController();
  const { signal } = leaving;
  const page = { signal, show: (title, ...content) => signal.aborted || show(title, content) };
  fill(main, skeleton());
  markCurrentLink();
  try {
    const [pattern, view] = ROUTES.find(([pattern]) => pattern.test(currentPath())) ?? [];
    if (!view) throw new Refusal(404, "There is nothing at this address.");
    await view(page, currentPath().match(pattern)[1]);
  } catch (error) {
    if (signal.aborted) return;
    showFailure(error);
    leaving.abort();
    if (!(error instanceof Refusal)) throw error;
  }
}

function show(title, content) {
  document.title = `${title} · innsat`;
  fill(main, content);
  scrollTo(0, 0);
  const heading = main.querySelector("h1");
  heading.tabIndex = -1;
  heading.focus({ preventScroll: true }); // Keyboards and screen readers go on from here.
}

function showFailure(error) {
  const title = error.status === 404 ? "Not found" : "Something went wrong";
  const wayOn = h("a", { class: "button", href: "#/" }, "Solve a problem");
  show(title, emptyState(h("h1", {}, title), error.message, wayOn));
}

function markCurrentLink() {
  for (const link of document.querySelectorAll(".masthead nav a")) {
    link.ariaCurrent = link.hash === currentPath() ? "page" : null;
  }
}

startTheme(document.querySelector("#theme"));
acceptDrops();
addEventListener("hashchange", navigate);
navigate();
showRecent(document.querySelector("aside"));
