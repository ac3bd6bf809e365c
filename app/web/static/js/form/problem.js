// Choosing a problem. The service reads it at once, so that its kind is known, and any fault is
// shown, before an algorithm is chosen.

import { Refusal } from "../api/request.js";
import { storeProblem } from "../api/routes.js";
import { fill, h, icon } from "../dom.js";
import { EXAMPLES } from "../examples/examples.js";
import { integer } from "../format.js";
import { describeProblem } from "../kinds.js";
import { errorNotice, warningsNotice } from "../parts/widgets.js";
import { latestOnly, sleep } from "../timing.js";
import { excerpt } from "./excerpt.js";
import { sourceInput } from "./source.js";

const ARCHIVE = /\.(zip|tgz|tar(\.\w+)?)$/i;
const AS_A_BATCH = "A batch: each file becomes a job, with the same parameters.";
const NOTHING_CHOSEN = "Paste a problem, or choose a file or an example.";

/**
 * Each new choice calls `onChange`; then `onExample` with its parameters, if it is one; and then
 * `onRead` with its kind and, unless it is a batch, the stored problem.
 */
export function problemInput({ onChange, onExample, onRead }) {
  const source = sourceInput((pause) => {
    onChange();
    startReading(pause);
  });
  const outcome = h("div", { class: "stack", "aria-live": "polite" });
  const examples = [h("h3", {}, "Or try an example"), EXAMPLES.map(exampleButton)];
  const parts = [source.element, outcome, h("div", { class: "examples" }, examples)];
  let reading = null;
  const nextReading = latestOnly();

  function exampleButton({ title, note, file, text, parameters }) {
    function onclick() {
      source.take([new File([text()], file)], "");
      onExample(parameters);
    }
    return h("button", { type: "button", onclick }, h("b", {}, title), h("small", {}, note));
  }

  function startReading(pause, lenient) {
    const signal = nextReading();
    reading = sleep(pause, signal)
      .then(() => read({ ...source.contents(), lenient }, signal))
      .catch((error) => (signal.aborted ? null : Promise.reject(error)));
  }

  async function read({ files, kind, lenient }, signal) {
    const isBatch = files.length > 1 || files.some(({ name }) => ARCHIVE.test(name));
    if (files.length === 1 && !isBatch) return store(files[0], { kind, lenient }, signal);
    fill(outcome, isBatch && summary("check", AS_A_BATCH));
    await onRead(kind || "cnf");
    if (!isBatch) return null;
    const more = files.length > 1 ? ` and ${integer(files.length - 1)} more` : "";
    return { files, kind, name: files[0].name + more };
  }

  async function store(file, options, signal) {
    fill(outcome, summary("busy", "Reading…"));
    try {
      const problem = await storeProblem(file, options, signal);
      fill(outcome, summary("check", describeProblem(problem)), warningsNotice(problem.warnings));
      await onRead(problem.kind, problem);
      return { problem, name: file.name };
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      const notice = await refusalNotice(error, file, () => startReading(0, true));
      if (!signal.aborted) fill(outcome, notice);
      return null;
    }
  }

  /** A stored `problem`, or a batch's `files` and `kind`, with a `name`. Or else null. */
  async function chosen() {
    if (!(await reading)) startReading(0); // The service may have been away the first time.
    const choice = await reading;
    if (!choice) source.focus();
    if (!outcome.firstChild) fill(outcome, errorNotice(NOTHING_CHOSEN));
    return choice;
  }

  return { element: h("div", { class: "stack" }, parts), take: source.take, chosen };
}

function summary(symbol, words) {
  return h("p", { class: "summary" }, icon(symbol), words);
}

async function refusalNotice({ message, line }, file, onclick) {
  const nearby = line && (await excerpt(file, Math.max(1, line - 1), line + 1, line));
  const isDoubt = message.includes("set `lenient`");
  const anyway = isDoubt && h("button", { type: "button", onclick }, "Read it leniently");
  return errorNotice(message, [nearby, anyway]);
}
