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
import { splitRequest } from "./request.js";
import { sourceInput } from "./source.js";

const ARCHIVE = /\.(zip|tgz|tar(\.\w+)?)$/i;
const AS_A_BATCH = "A batch: each file becomes a job, with the same parameters.";
const NOTHING_CHOSEN = "Paste a problem, or choose a file or an example.";

/**
 * `onReplace` is called when one problem makes way for another. `onPreset` gets the parameters
 * that come with a problem. `onRead` gets its kind and, unless it is a batch, the stored problem.
 * `inForce` gives the parameters that the form would send.
 */
export function problemInput({ onReplace, onPreset, onRead, inForce }) {
  const source = sourceInput(startReading, () => {
    suggested = {};
    leniently.checked = false;
    onReplace();
  });
  const leniently = h("input", { type: "checkbox" });
  const outcome = h("div", { class: "stack", "aria-live": "polite" });
  const examples = [h("h3", {}, "Or try an example"), EXAMPLES.map(exampleButton)];
  const parts = [source.element, outcome, h("div", { class: "examples" }, examples)];
  let reading = null;
  let suggested = {};
  let awaitsService = false;
  const nextReading = latestOnly();

  function exampleButton({ title, note, file, text, parameters }) {
    function onclick() {
      source.take([new File([text()], file)], true);
      suggested = parameters;
      onPreset(parameters);
    }
    return h("button", { type: "button", onclick }, h("b", {}, title), h("small", {}, note));
  }

  function startReading(pause, lenient) {
    const signal = nextReading();
    awaitsService = false;
    reading = sleep(pause, signal)
      .then(() => read({ ...source.contents(), lenient }, signal))
      .catch((error) => (signal.aborted ? null : Promise.reject(error)));
  }

  async function read({ files, kind, lenient }, signal) {
    const isBatch = files.length > 1 || files.some(({ name }) => ARCHIVE.test(name));
    if (isBatch) return asBatch(files, kind);
    if (files.length === 1) return store(files[0], { kind, lenient }, signal);
    fill(outcome);
    await onRead(kind || "cnf");
    return null;
  }

  async function asBatch(files, kind) {
    const lenience = h("label", { class: "check" }, leniently, "Read leniently");
    fill(outcome, summary("check", AS_A_BATCH), lenience);
    await onRead(kind || "cnf");
    const more = files.length > 1 ? ` and ${integer(files.length - 1)} more` : "";
    return { files, kind, name: files[0].name + more };
  }

  async function store(whole, options, signal) {
    fill(outcome, summary("busy", "Reading…"));
    try {
      const { file, parameters } = await splitRequest(whole);
      const { name = file.name, kind, lenient, strict, wait: _, ...others } = parameters;
      const manner = { kind: options.kind || kind, lenient: options.lenient ?? lenient, strict };
      const problem = await storeProblem(file, manner, signal);
      const [read, leftOut] = [summary("check", describeProblem(problem)), h("div")];
      fill(outcome, read, warningsNotice(problem.warnings), leftOut);
      onPreset({ ...suggested, ...others });
      await onRead(problem.kind, problem);
      fill(leftOut, unusedNotice(others, inForce()));
      return { problem, name: String(name) };
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      if (error.message.includes("archive to /v1/batches")) return asBatch([whole], options.kind);
      const notice = await refusalNotice(error, whole, () => startReading(0, true));
      signal.throwIfAborted();
      fill(outcome, notice);
      awaitsService = error.isPassing;
      return null;
    }
  }

  /** A stored `problem`, or a batch's `files` and how to read them, with a `name`. Or else null. */
  async function chosen() {
    if (!(await reading)) startReading(0); // The service may have been away the first time.
    let choice;
    for (let awaited = null; awaited !== reading;) choice = await (awaited = reading);
    if (!choice) source.focus();
    if (!outcome.firstChild) fill(outcome, errorNotice(NOTHING_CHOSEN));
    return choice?.files && leniently.checked ? { ...choice, lenient: true } : choice;
  }

  addEventListener("reconnect", () => awaitsService && startReading(0));
  const element = h("div", { class: "stack" }, parts);
  return { element, take: source.take, restore: source.restore, chosen };
}

function summary(symbol, words) {
  return h("p", { class: "summary" }, icon(symbol), words);
}

function unusedNotice(given, inForce) {
  const isUnused = ([key, value]) =>
    key === "algorithm" ? inForce[key] !== value : !(key in inForce);
  const warning = ([key]) => `The file's \`${key}\` is not used with \`${inForce.algorithm}\`.`;
  return warningsNotice(Object.entries(given).filter(isUnused).map(warning));
}

async function refusalNotice({ message, line }, file, onclick) {
  const nearby = line && (await excerpt(file, Math.max(1, line - 1), line + 1, line));
  const isDoubt = /set `lenient`/i.test(message);
  const anyway = isDoubt && h("button", { type: "button", onclick }, "Read it leniently");
  return errorNotice(message, [nearby, anyway]);
}
