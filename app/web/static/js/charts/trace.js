// A job's trace, kept by column so that redrawing is a walk along arrays of numbers.

const MIN_ROWS = 8; // Fewer are a few dots, and no curve.

export class Trace {
  engineOfRow = [];
  #columns = new Map(); // An absent or infinite value is NaN.
  #summaries = new Map(); // For each column, of the values that each engine has given it.

  get length() {
    return this.engineOfRow.length;
  }

  add(rows) {
    for (const row of rows) {
      const isNewAttempt = row.sweep <= this.column("sweep").at(-1);
      if (isNewAttempt) this.#clear();
      for (const name in row) if (name !== "engine") this.#append(name, row[name], row.engine);
      this.engineOfRow.push(row.engine);
    }
  }

  column(name) {
    return this.#columns.get(name) ?? [];
  }

  enginesWith(name) {
    return [...(this.#summaries.get(name)?.keys() ?? [])];
  }

  rowsWith(name) {
    return [...(this.#summaries.get(name)?.values() ?? [])].reduce(
      (sum, { rows }) => sum + rows,
      0,
    );
  }

  /** The last value that a column has had, from any engine or from one. */
  latest(name, engine) {
    if (engine) return this.#summaries.get(name)?.get(engine)?.latest;
    return this.column(name).findLast((value) => !Number.isNaN(value));
  }

  /** Whether a column has enough values, and different ones, to be worth a chart. */
  varies(name, engine) {
    return [...(this.#summaries.get(name) ?? [])].some(
      ([its, { rows, hasChanged }]) => its === (engine ?? its) && rows >= MIN_ROWS && hasChanged,
    );
  }

  #append(name, value, engine) {
    if (!this.#columns.has(name)) {
      this.#columns.set(name, Array(this.length).fill(NaN));
      this.#summaries.set(name, new Map());
    }
    this.#columns.get(name)[this.length] = value ?? NaN;
    if (value === null) return;
    const summaries = this.#summaries.get(name);
    if (!summaries.has(engine)) summaries.set(engine, { rows: 0, latest: value });
    const summary = summaries.get(engine);
    summary.rows += 1;
    summary.hasChanged ||= value !== summary.latest;
    summary.latest = value;
  }

  #clear() {
    this.engineOfRow = [];
    this.#columns.clear();
    this.#summaries.clear();
  }
}
