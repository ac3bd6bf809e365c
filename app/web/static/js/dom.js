// Building elements. Strings only ever become text nodes, so a user's text stays text.

/** An element. `on…` attributes are listeners; a false or absent attribute is left out. */
export function h(tag, attributes = {}, ...children) {
  return build(document.createElement(tag), attributes, children);
}

/** The same for an element of a drawing. */
export function svg(tag, attributes = {}, ...children) {
  return build(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
}

/** Replace an element's children. Arrays are flattened; false and absent ones are left out. */
export function fill(element, ...children) {
  element.replaceChildren(...children.flat(Infinity).filter(isPresent));
  return element;
}

/** Like `fill`, but children that stay are not moved, so none loses a click or the focus. */
export function arrange(element, children) {
  const wanted = new Set(children);
  for (const child of [...element.children]) if (!wanted.has(child)) child.remove();
  children.forEach((child, i) => {
    if (element.children[i] !== child) element.insertBefore(child, element.children[i]);
  });
}

/** Set an element's text only if it differs, which spares selections and screen readers. */
export function write(element, text) {
  if (element.textContent !== text) element.textContent = text;
}

/** One of the symbols in index.html. */
export function icon(name) {
  const attributes = { class: `icon ${name}`, "aria-hidden": "true" };
  return svg("svg", attributes, svg("use", { href: `#icon-${name}` }));
}

/** Give an element the colour with this number, which the style sheets read as `--hue`. */
export function tinted(element, number) {
  const goldenAngle = 137.5; // Hues this far apart stay distinct, however many there are.
  element.style.setProperty("--hue", 270 + number * goldenAngle);
  element.classList.add("tinted");
  return element;
}

function build(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (name.startsWith("on")) element.addEventListener(name.slice(2), value);
    else if (isPresent(value)) element.setAttribute(name, value === true ? "" : value);
  }
  return fill(element, children);
}

function isPresent(value) {
  return value !== false && value !== null && value !== undefined;
}
