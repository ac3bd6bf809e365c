// Waiting and repeating, for as long as a view's `signal` lasts.

export function sleep(seconds, signal) {
  return new Promise((resolve) => setTimeout(resolve, seconds * 1000)).then(() =>
    signal?.throwIfAborted(),
  );
}

/** Resolves once someone can see the page. */
export async function visible() {
  while (document.hidden) await nextEvent(document, "visibilitychange");
}

export function nextEvent(target, type) {
  return new Promise((resolve) => target.addEventListener(type, resolve, { once: true }));
}

/** A function that gives a new signal each time it is called, and aborts the one before. */
export function latestOnly(outer) {
  let latest = null;
  return () => {
    latest?.abort();
    latest = new AbortController();
    return outer ? AbortSignal.any([outer, latest.signal]) : latest.signal;
  };
}

/** A function that has `draw` run before the next frame, however often it is called till then. */
export function oncePerFrame(draw) {
  let isDue = false;
  return () => {
    if (isDue) return;
    isDue = true;
    requestAnimationFrame(() => {
      isDue = false;
      draw();
    });
  };
}
