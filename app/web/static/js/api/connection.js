// Whether the service is answering. A banner says so while any request is in trouble.

import { write } from "../dom.js";

const banner = document.querySelector("#connection");
const troubles = new Map();

export function isAway() {
  return troubles.size > 0;
}

/** Say what is wrong with a request, or with null that nothing is any more. */
export function reportTrouble(request, message) {
  const wasAway = isAway();
  if (message === null) troubles.delete(request);
  else troubles.set(request, message);
  write(banner, [...troubles.values()].at(-1) ?? "");
  if (isAway() !== wasAway) dispatchEvent(new Event(wasAway ? "reconnect" : "disconnect"));
}
