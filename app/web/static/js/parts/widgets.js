// Small pieces that several views use.

import { getFile } from "../api/routes.js";
import { Refusal } from "../api/request.js";
import { fill, h, icon } from "../dom.js";

/** A heading, a line beneath it, and the buttons that act on what it names. */
export function pageHeader(title, subtitle, actions) {
  const words = h("div", {}, h("h1", {}, title), h("p", { class: "muted" }, subtitle));
  return h("header", { class: "page-header" }, words, actions);
}

export function skeleton() {
  const shapes = [h("i"), h("i"), h("i")];
  return h("div", { class: "skeleton", role: "status", "aria-label": "Loading" }, shapes);
}

export function working() {
  return [icon("busy"), "Working it out…"];
}

export function emptyState(heading, explanation, ...more) {
  return h("div", { class: "empty" }, heading, h("p", {}, explanation), more);
}

/** The service's prose, with what it puts in `backticks` set as code. No character is lost. */
export function withCode(text) {
  const tick = () => h("span", { class: "tick" }, "`");
  const parts = text.split(/`([^`]+)`/);
  return parts.map((part, i) => (i % 2 ? h("code", {}, tick(), part, tick()) : part));
}

export function errorNotice(message, more) {
  const attributes = { class: "notice", "data-tone": "bad", role: "alert" };
  return h("div", attributes, h("p", {}, withCode(message)), more);
}

/** The notice of an outage goes when the service is back. */
export function refusalNotice({ message, isPassing }) {
  const notice = errorNotice(message);
  if (isPassing) addEventListener("reconnect", () => notice.remove(), { once: true });
  return notice;
}

/** A name that may be a path. Where there is no room for all of it, its folders are cut short. */
export function pathName(name) {
  const [, folders, file] = name.match(/^(.*)([/\\].+)$/s) ?? [name, "", name];
  const parts = [h("span", { class: "folders" }, folders), h("span", {}, file)];
  return h("span", { class: "name", title: name }, parts);
}

export function warningsNotice(warnings) {
  if (!warnings?.length) return null;
  const items = warnings.map((warning) =>
    h("li", {}, h("b", {}, "Warning"), " ", withCode(warning)),
  );
  return h("ul", { class: "notice", "data-tone": "unsure" }, items);
}

/** Labelled values, from [label, value] pairs. */
export function figures(pairs) {
  const figure = ([label, value]) => h("div", {}, h("dt", {}, label), h("dd", {}, value));
  return h("dl", { class: "figures" }, pairs.map(figure));
}

/** A row of radio buttons, from [value, label] pairs. */
export function segmented(name, options, onChoose, chosen = options[0][0]) {
  const option = ([value, label]) =>
    h("label", {}, h("input", { type: "radio", name, value, checked: value === chosen }), label);
  const onchange = (event) => onChoose(event.target.value);
  const attributes = { class: "segmented", role: "radiogroup", "aria-label": name, onchange };
  return h("div", attributes, options.map(option));
}

/** A listener that runs `work` once at a time, marks `button` busy, and reports a refusal. */
export function guarded(button, work, onRefusal) {
  return async (event) => {
    event.preventDefault();
    if (button.ariaBusy || button.ariaDisabled === "true") return;
    button.ariaBusy = "true"; // Disabling it would drop the keyboard's focus.
    try {
      await work();
    } catch (error) {
      if (error.name === "AbortError") return;
      if (!(error instanceof Refusal)) throw error;
      onRefusal(error);
    } finally {
      button.ariaBusy = null;
    }
  };
}

/** A listener for a button that removes itself, so that a double click would also hit the next. */
export function singleClick(work) {
  return ({ detail }) => detail > 1 || work();
}

/** A button that calls the service. A refusal is shown in the element `messages`. */
export function action(label, work, messages) {
  const button = h("button", {}, label);
  const attempt = () => fill(messages) && work();
  const report = (refusal) => fill(messages, refusalNotice(refusal));
  button.addEventListener("click", guarded(button, attempt, report));
  return button;
}

/** A link could not carry the key, so the file is fetched first and then saved. */
export function download(label, path, fileName, messages) {
  async function save() {
    const url = URL.createObjectURL(await getFile(path));
    h("a", { href: url, download: fileName }).click();
    setTimeout(() => URL.revokeObjectURL(url), 60_000);
  }
  const button = action([icon("download"), label], save, messages);
  button.classList.add("quiet");
  return button;
}
