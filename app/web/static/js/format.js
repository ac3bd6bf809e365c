// Numbers, times and lists as people read them.

const LOCALE = "en-GB";
const ABSENT = "–";

function formatter(options) {
  const format = new Intl.NumberFormat(LOCALE, options);
  return (value) => (value == null || Number.isNaN(value) ? ABSENT : format.format(value));
}

export const integer = formatter({ maximumFractionDigits: 0 });
export const percent = formatter({ style: "percent", maximumFractionDigits: 1 });
export const compact = formatter({ notation: "compact", maximumSignificantDigits: 4 });
const fifteenDigits = formatter({ maximumSignificantDigits: 15 });
const sixDigits = formatter({ maximumSignificantDigits: 6 });
const threeDigits = formatter({ maximumSignificantDigits: 3 });

export function number(value) {
  return Math.abs(value) >= 1000 ? integer(value) : threeDigits(value);
}

/** A cost or an objective, which may have decimals. A double's last digits would be noise. */
export function exact(value) {
  return typeof value === "bigint" || Number.isInteger(value)
    ? integer(value)
    : fifteenDigits(value);
}

export function mean(values) {
  const value = values.reduce((sum, each) => sum + each, 0) / values.length;
  return Math.abs(value) >= 1e6 ? integer(value) : sixDigits(value);
}

export function count(amount, one, many = `${one}s`) {
  return `${integer(amount)} ${Number(amount) === 1 ? one : many}`;
}

export function duration(seconds) {
  if (seconds == null) return ABSENT;
  if (seconds < 1) return `${number(seconds * 1000)} ms`;
  if (seconds < 120) return `${number(seconds)} s`;
  return seconds < 7200 ? `${number(seconds / 60)} min` : `${number(seconds / 3600)} h`;
}

export function size(bytes) {
  if (bytes < 1e3) return count(bytes, "byte");
  return bytes < 1e6 ? `${number(bytes / 1e3)} kB` : `${number(bytes / 1e6)} MB`;
}

/** The time of day for today, and the date as well for any other day. */
export function moment(timestamp) {
  const date = new Date(timestamp);
  const isToday = date.toDateString() === new Date().toDateString();
  const day = isToday ? {} : { day: "numeric", month: "short" };
  return date.toLocaleString(LOCALE, { ...day, hour: "2-digit", minute: "2-digit" });
}

export function listed(words) {
  return new Intl.ListFormat(LOCALE).format(words);
}

export function capitalised(text) {
  return text[0].toUpperCase() + text.slice(1);
}
