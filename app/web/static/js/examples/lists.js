// What the examples are built with.

export function lines(...parts) {
  return `${parts.flat().join("\n")}\n`;
}

export function upTo(last) {
  return Array.from({ length: last }, (_, i) => i + 1);
}

/** JSON with a line for each datum, variable and constraint. */
export function model(document) {
  const json = JSON.stringify;
  const block = (open, rows, close) => `${open}\n  ${rows.join(",\n  ")}\n${close}`;
  const pairs = (object, write) =>
    Object.entries(object).map(([key, value]) => `${json(key)}: ${write(value)}`);
  function part(value) {
    if (typeof value === "string") return json(value);
    if (Array.isArray(value))
      return block(
        "[",
        value.map((each) => json(each)),
        "]",
      );
    return block("{", pairs(value, json), "}");
  }
  return `{${pairs(document, part).join(", ")}}\n`;
}
