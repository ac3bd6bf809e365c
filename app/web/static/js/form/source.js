// The box that holds a problem: as typed text, or as files, and the kind to read it as.

import { fill, h, icon } from "../dom.js";
import { count, listed, size } from "../format.js";
import { KINDS } from "../kinds.js";
import { excerpt } from "./excerpt.js";

const TYPING_PAUSE_SECONDS = 0.6;
const PREVIEW_LINES = 6;
const MAX_BYTES_TO_EDIT = 200_000;
const PASTED = "Pasted problem";
const PLACEHOLDER = "Paste a problem, or drop files here.\n\np cnf 3 2\n1 -2 0\n2 3 0";

/** `onChange` is told how many seconds to wait, in case there is more to come. */
export function sourceInput(onChange) {
  let files = [];
  let textName = PASTED;

  const text = h("textarea", {
    "aria-label": "Problem",
    placeholder: PLACEHOLDER,
    spellcheck: "false",
    autocapitalize: "off",
    oninput: () => onChange(TYPING_PAUSE_SECONDS),
  });
  const picked = h("div", { class: "picked", hidden: true });
  const picker = h("input", { type: "file", multiple: true, hidden: true, onchange: pick });
  const browse = h("button", { type: "button", onclick: () => picker.click() }, "Choose files");
  const kind = h(
    "select",
    { onchange: () => onChange(0) },
    h("option", { value: "" }, "Automatic"),
    Object.entries(KINDS).map(([value, { title }]) => h("option", { value }, title)),
  );
  const tools = h("footer", {}, browse, picker, h("label", { class: "check" }, "Kind", kind));

  function pick() {
    take([...picker.files]);
    picker.value = ""; // So that the same file, once mended, can be picked again.
  }

  function take(newFiles, newKind = kind.value) {
    files = newFiles;
    kind.value = newKind;
    text.value = "";
    textName = PASTED;
    text.hidden = files.length > 0;
    picked.hidden = !text.hidden;
    fill(picked, files.length > 0 && fileCard(files, edit, remove));
    onChange(0);
  }

  function edit(content) {
    const [{ name }] = files;
    take([]);
    [text.value, textName] = [content, name];
    text.setSelectionRange(0, 0);
    focus();
  }

  function remove() {
    take([]);
    focus();
  }

  function focus() {
    (text.hidden ? browse : text).focus();
  }

  function contents() {
    const typed = text.value.trim() && [new File([text.value], textName)];
    return { files: typed || files, kind: kind.value };
  }

  return { element: h("div", { class: "drop" }, text, picked, tools), take, focus, contents };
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
