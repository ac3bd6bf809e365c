// The API key: asking for it, keeping it and forgetting it.
//
// A loaded page shows the work of one key only. When the key changes, every tab starts afresh.

import { discardDrafts, keepOnlyDraftsOf } from "../drafts.js";
import { nextEvent } from "../timing.js";

const STORED_AS = "innsat.key";
const WAS_REFUSED = "innsat.key-refused";
const dialog = document.querySelector("#key-dialog");
const form = dialog.querySelector("form");
const forgetButton = document.querySelector("#forget-key");
const otherTabs = new BroadcastChannel(STORED_AS);
let key = storedKey();
let isAccepted = false;
let asking = null;

export function currentKey() {
  return key;
}

/** The service has answered a request that had the current key. */
export function acceptKey() {
  if (isAccepted) return;
  isAccepted = true;
  keepOnlyDraftsOf(key);
  if (key === null) return;
  if (form.elements.remember.checked) localStorage.setItem(STORED_AS, key);
  else if (localStorage.getItem(STORED_AS) !== key) {
    localStorage.removeItem(STORED_AS);
    sessionStorage.setItem(STORED_AS, key);
  }
  forgetButton.hidden = false;
  otherTabs.postMessage(key);
}

/** Resolves when there is a key other than `refused` to try. Requests share one dialog. */
export async function replaceKey(refused) {
  if (asking || key !== refused) return asking;
  if (refused !== null) sessionStorage.setItem(WAS_REFUSED, "");
  if (isAccepted) forget();
  asking = isAccepted ? new Promise(() => {}) : ask().finally(() => (asking = null));
  await asking;
}

async function ask() {
  unstore();
  dialog.querySelector("#key-refused").hidden = sessionStorage.getItem(WAS_REFUSED) === null;
  sessionStorage.removeItem(WAS_REFUSED);
  dialog.showModal();
  await nextEvent(dialog, "close");
  key = form.elements.key.value.trim() || null;
  form.elements.key.value = "";
}

function storedKey() {
  return sessionStorage.getItem(STORED_AS) ?? localStorage.getItem(STORED_AS);
}

function unstore() {
  sessionStorage.removeItem(STORED_AS);
  if (localStorage.getItem(STORED_AS) === key) localStorage.removeItem(STORED_AS);
}

function forget() {
  unstore();
  otherTabs.postMessage(null);
  startAfresh();
}

/** The address goes too, since it can hold names and picks. */
function startAfresh() {
  document.querySelector(".columns").remove();
  discardDrafts();
  if (isAccepted) history.replaceState(null, "", "#/");
  location.reload();
}

forgetButton.addEventListener("click", forget);
otherTabs.addEventListener("message", ({ data }) => {
  if (data === key) return;
  unstore();
  startAfresh();
});
addEventListener("pageshow", ({ persisted }) => persisted && storedKey() !== key && startAfresh());
