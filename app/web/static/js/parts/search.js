// A box that narrows a list down.

import { h } from "../dom.js";

/** `onSearch` gets what was typed. */
export function searchField(label, onSearch, value) {
  const oninput = ({ target }) => onSearch(target.value);
  const attributes = { "aria-label": label, placeholder: label, maxlength: 1000, value, oninput };
  return h("input", { type: "search", ...attributes });
}

/** `onSearch` gets a test of whether a text has every word that was typed. */
export function searchBox(label, onSearch) {
  return searchField(label, (typed) => onSearch(matcher(typed)));
}

export function matcher(typed) {
  const words = typed.toLowerCase().split(/\s+/).filter(Boolean);
  return (text) => words.every((word) => text.toLowerCase().includes(word));
}
