// Editing a model in place. The service reads each version, and stores it as a new problem.

import { Refusal } from "../api/request.js";
import { storeProblem } from "../api/routes.js";
import { fill, h } from "../dom.js";
import { keepDraft, readDraft } from "../drafts.js";
import { integer } from "../format.js";
import { warningsNotice, withCode } from "../parts/widgets.js";
import { latestOnly, sleep } from "../timing.js";
import { clearFaults, rowAt, showFault } from "./faults.js";
import { fieldsOf, isBlank, isHalfFilled, isJson, textOf } from "./model.js";
import { goalEditor, PARTS, rowsEditor } from "./rows.js";

const TYPING_PAUSE_SECONDS = 0.5;
const MAX_ROWS = 20_000;
const MAX_UNDONE = 100;

/**
 * `onStored` gets each version that the service accepts. `onDoubt` gets the words that say how the
 * last of those differs from what is on screen, or null. `save` resolves once it does not differ.
 */
export function modelEditor(id, model, signal, { onStored, onDoubt }) {
  const restored = model && readDraft(`model.${id}`);
  let draft = model && (restored ?? fieldsOf(model));
  const rowsOf = () => Object.keys(PARTS).flatMap((part) => draft[part]);
  if (!model || rowsOf().length > MAX_ROWS) return noEditor(model);

  const nextSave = latestOnly(signal);
  const earlier = [];
  let [lastRow, typingIn] = [null, null];
  let saving = Promise.resolve(null); // It gives the refusal, if there is one.
  let lineOf = null;

  const body = h("div", { class: "stack" });
  const warnings = h("div");
  const standing = h("p", { role: "status" }, "Edit it, and the answers above follow.");
  const undoing = { "aria-label": "Undo the last edit", "aria-disabled": "true", onclick: undo };
  const undoButton = h("button", undoing, "Undo");
  const footer = h("footer", {}, standing, undoButton);
  const element = card(body, warnings, footer);

  function draw() {
    const parts = Object.keys(PARTS).map((part) => rowsEditor(part, draft, edit));
    const [data, rules, variables] = parts.map(({ elements }) => elements);
    const goal = goalEditor(draft.goal, edit);
    const logic = [rules, h("header", {}, h("h3", {}, "Objective")), goal, variables];
    fill(body, draft.data.length > 0 ? [data, logic] : [logic, data]);
    lineOf = (row) =>
      parts[Object.keys(PARTS).findIndex((part) => draft[part].includes(row))]?.reveal(row) ?? goal;
  }

  /** Typing on in one field, with no pause, is one step to undo. */
  function edit(row, change, field = null) {
    if (!field || field !== typingIn) earlier.push(structuredClone(draft));
    if (earlier.length > MAX_UNDONE) earlier.shift();
    [lastRow, typingIn] = [row, field];
    change();
    changed(TYPING_PAUSE_SECONDS);
  }

  function undo() {
    if (earlier.length === 0) return;
    [draft, lastRow, typingIn] = [earlier.pop(), null, null];
    draw();
    changed(0);
  }

  function changed(pause) {
    undoButton.ariaDisabled = earlier.length === 0;
    keepDraft(`model.${id}`, draft);
    tell("plain", "Saving…", "Your latest edits are not in these answers yet.");
    saving = store(pause, nextSave());
  }

  async function store(pause, signal) {
    try {
      await sleep(pause, signal);
      typingIn = null;
      refuseBrokenData();
      const file = new File([textOf(draft)], "model.json");
      const problem = await storeProblem(file, { kind: "csp" }, signal);
      await onStored(problem, signal);
      signal.throwIfAborted();
      stored(problem);
      return null;
    } catch (error) {
      if (signal.aborted) return null;
      if (!(error instanceof Refusal)) throw error;
      refused(error);
      return error;
    }
  }

  /** Sent as text, a list with a slip in it would be valid data. */
  function refuseBrokenData() {
    const row = draft.data.find((row) => !isBlank(row) && !isJson(row.text));
    if (!row) return;
    const pointer = `/data/${row.name.replaceAll("~", "~0").replaceAll("/", "~1")}`;
    const advice = "Check its brackets and commas, and put text in double quotes.";
    throw new Refusal(422, `The value of \`${row.name}\` is not JSON. ${advice}`, { pointer });
  }

  function stored(problem) {
    const isPartial = rowsOf().some(isHalfFilled);
    keepDraft(`model.${id}`, null);
    id = problem.id;
    keepDraft(`model.${id}`, isPartial ? draft : null);
    clearFaults(body);
    fill(warnings, warningsNotice(problem.warnings));
    if (!isPartial) return tell("good", "Saved.", null);
    tell(
      "unsure",
      "Saved, without a half-filled row.",
      "These answers leave out a half-filled row.",
    );
  }

  /** The row at fault may be far from the edit that caused it, so the footer leads there. */
  function refused(refusal) {
    clearFaults(body);
    const row = !refusal.isPassing && (rowAt(draft, refusal.pointer ?? "") ?? lastRow);
    const field = row && showFault(lineOf(row), refusal);
    const button = field
      ? h("button", { onclick: () => field.focus() }, "Go to the fault")
      : h("button", { onclick: () => changed(0) }, "Try again");
    const words = [h("b", {}, "Not saved. "), h("span", {}, withCode(refusal.message)), button];
    tell("bad", words, "Your edits are not saved, so these answers are for the model before them.");
  }

  function tell(tone, words, doubt) {
    footer.dataset.tone = tone;
    fill(standing, words);
    onDoubt(doubt);
  }

  async function save() {
    if ((await saving)?.isPassing) changed(0);
    let refusal = null;
    for (let awaited = null; awaited !== saving;) refusal = await (awaited = saving);
    signal.throwIfAborted();
    if (!refusal) return;
    throw new Refusal(
      refusal.status,
      `The model is not saved, so it was not solved. ${refusal.message}`,
    );
  }

  addEventListener("reconnect", async () => (await saving)?.isPassing && changed(0), { signal });
  draw();
  if (restored) changed(0);
  return { element, save };
}

function noEditor(model) {
  const reason = model
    ? `It has more than ${integer(MAX_ROWS)} rows, which is too many to edit here.`
    : "It was not written in JSON, so it cannot be edited here.";
  const words = h("p", { class: "muted" }, `${reason} Change its file, and drop that on the page.`);
  return { element: card(words), save: () => {} };
}

function card(...parts) {
  return h("section", { class: "card stack editor" }, h("h2", {}, "The model"), parts);
}
