// The part of a view's state that lives in its address, so that Back, a reload and a link keep it.

export function currentPath() {
  return location.hash.split("?")[0] || "#/";
}

export function readAddress() {
  return Object.fromEntries(new URLSearchParams(location.hash.replace(/^[^?]*/, "")));
}

export function addressOf(path, state) {
  const query = String(queryOf(state));
  return query ? `${path}?${query}` : path;
}

/** It adds no step to the history. A view that has been left no longer owns the address. */
export function writeAddress(signal, state, path = currentPath()) {
  if (!signal.aborted) history.replaceState(null, "", addressOf(path, state));
}

/** Absent and empty values are left out. */
export function queryOf(values) {
  return new URLSearchParams(
    Object.entries(values).filter(([, value]) => value != null && value !== ""),
  );
}
