// The box that holds a problem: as typed text, or as files, and the kind to read it as.

import { fill, h, icon } from "../dom.js";
import { keepDraft, readDraft } from "../drafts.js";
import { count, listed, size } from "../format.js";
import { KINDS } from "../kinds.js";
import { excerpt } from "./excerpt.js";

const TYPING_PAUSE_SECONDS = 0.6;
const PREVIEW_LINES = 6;
const MAX_BYTES_TO_EDIT = 200_000;
const PASTED = "Pasted problem";
const PLACEHOLDER = "Paste a problem, or drop files here.\n\np cnf 3 2\n1 -2 0\n2 3 0";

/**
 * `onChange` is told how many seconds to wait, in case there is more to come. Before it,
 * `onReplace` is called if this is another problem, and not an edit of the same one.
 */
export function sourceInput(onChange, onReplace) {
  let files = [];
  let textName = PASTED;
  let shelved = []; // Texts that had to make way, each as its [content, name].

  const text = h("textarea", {
    "aria-label": "Problem",
    placeholder: PLACEHOLDER,
    spellcheck: "false",
    autocapitalize: "off",
    autocomplete: "off",
    onbeforeinput,
    oninput,
  });
  const picked = h("div", { class: "picked", hidden: true });
  const picker = h("input", { type: "file", multiple: true, hidden: true, onchange: pick });
  const browse = h("button", { type: "button", onclick: () => picker.click() }, "Choose files");
  const back = h("button", { type: "button", onclick: unshelve }, "Back to your text");
  const kind = h(
    "select",
    { onchange: () => changed(0) },
    h("option", { value: "" }, "Automatic"),
    Object.entries(KINDS).map(([value, { title }]) => h("option", { value }, title)),
  );
  const kindLabel = h("label", { class: "check" }, "Kind", kind);
  const tools = h("footer", {}, browse, picker, kindLabel);

  function onbeforeinput() {
    const { value, selectionStart: from, selectionEnd: to } = text;
    const isAllSelected = value.trim() && !(value.slice(0, from) + value.slice(to)).trim();
    if (isAllSelected) replace();
  }

  function oninput() {
    if (text.value === "") replace();
    changed(TYPING_PAUSE_SECONDS);
  }

  function replace() {
    kind.value = "";
    textName = PASTED;
    onReplace();
  }

  function changed(pause) {
    text.hidden = files.length > 0;
    picked.hidden = !text.hidden;
    if (shelved.length > 0) picker.after(back);
    else back.remove();
    const typed = [text.value, textName];
    keepDraft("problem", { typed, shelved, kind: kind.value, hadFiles: text.hidden });
    onChange(pause);
  }

  function pick() {
    take([...picker.files]);
    picker.value = ""; // So that the same file, once mended, can be picked again.
  }

  /** What was set while the box was empty is meant for these files, unless they are an example. */
  function take(newFiles, isExample = false) {
    if (text.value.trim()) shelved.push([text.value, textName]);
    if (text.value.trim() || files.length > 0 || isExample) replace();
    text.value = "";
    files = newFiles;
    fill(picked, files.length > 0 && fileCard(files, edit, remove));
    changed(0);
  }

  function type(content, name) {
    [files, text.value, textName] = [[], content, name];
    fill(picked);
    changed(0);
    text.setSelectionRange(0, 0);
    focus();
  }

  function edit(content) {
    type(content, files[0].name);
  }

  function unshelve() {
    const latest = shelved.pop();
    if (text.value.trim()) shelved.unshift([text.value, textName]);
    replace();
    type(...latest);
  }

  function remove() {
    take([]);
    focus();
  }

  /** A reload loses files, so the text that they had displaced comes back. */
  function restore() {
    const draft = readDraft("problem");
    if (!draft) return;
    [shelved, kind.value] = [draft.shelved, draft.kind];
    if (draft.hadFiles) replace();
    [text.value, textName] = (draft.hadFiles && shelved.pop()) || draft.typed;
    changed(0);
  }

  function focus() {
    (text.hidden ? browse : text).focus();
  }

  function contents() {
    const typed = text.value.trim() && [new File([text.value], textName)];
    return { files: typed || files, kind: kind.value };
  }

  const element = h("div", { class: "drop" }, text, picked, tools);
  return { element, take, restore, focus, contents };
}

function fileCard(files, onEdit, onRemove) {
  const names = files.map(({ name }) => name);
  const bytes = files.reduce((sum, file) => sum + file.size, 0);
  const onclick = async () => onEdit(await files[0].text());
  const edit = h("button", { type: "button", class: "quiet", onclick, hidden: true }, "Edit");
  const header = h(
    "header",
    {},
    icon("file"),
    h("b", {}, files.length > 1 ? count(files.length, "file") : names[0]),
    h("span", { class: "muted" }, size(bytes)),
    edit,
    h("button", { type: "button", class: "quiet", onclick: onRemove }, icon("cross"), "Remove"),
  );
  if (files.length > 1) return [header, h("p", { class: "muted" }, listed(names))];
  const preview = h("div");
  excerpt(files[0], 1, PREVIEW_LINES).then((lines) => {
    fill(preview, lines);
    edit.hidden = !lines || bytes > MAX_BYTES_TO_EDIT;
  });
  return [header, preview];
}
