// What the examples are built with.

export function lines(...parts) {
  return `${parts.flat().join("\n")}\n`;
}

export function upTo(last) {
  return Array.from({ length: last }, (_, i) => i + 1);
}
