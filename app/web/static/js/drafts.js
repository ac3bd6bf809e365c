// What has been typed, kept for as long as the tab is open, and only for the key that typed it.

import { parseJson, toJson } from "./api/json.js";

const PREFIX = "innsat.draft.";
const OWNER = "innsat.drafts-of";
const unkept = new Set();

export function readDraft(name) {
  return parseJson(sessionStorage.getItem(PREFIX + name) ?? "null");
}

/** Null removes the draft. */
export function keepDraft(name, draft) {
  unkept.delete(name);
  sessionStorage.removeItem(PREFIX + name);
  try {
    if (draft !== null) sessionStorage.setItem(PREFIX + name, toJson(draft));
  } catch {
    unkept.add(name); // It is more than the browser will store.
  }
}

/** Discard the drafts, unless they were typed under this key. */
export function keepOnlyDraftsOf(key) {
  if (sessionStorage.getItem(OWNER) === (key ?? "")) return;
  discardDrafts();
  sessionStorage.setItem(OWNER, key ?? "");
}

export function discardDrafts() {
  unkept.clear();
  for (const name of Object.keys(sessionStorage)) {
    if (name.startsWith(PREFIX) || name === OWNER) sessionStorage.removeItem(name);
  }
}

addEventListener("beforeunload", (event) => unkept.size > 0 && event.preventDefault());
