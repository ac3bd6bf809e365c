// A box that narrows a list down.

import { h } from "../dom.js";

/** `onSearch` gets a test of whether a text has every word that was typed. */
export function searchBox(label, onSearch) {
  function oninput({ target }) {
    const words = target.value.toLowerCase().split(/\s+/).filter(Boolean);
    onSearch((text) => words.every((word) => text.toLowerCase().includes(word)));
  }
  return h("input", { type: "search", "aria-label": label, placeholder: label, oninput });
}
