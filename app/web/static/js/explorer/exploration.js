// The values that have been picked, and what is known to follow from them.

import { listedValues } from "../problem/variables.js";
import { questionsOn } from "./questions.js";

export class Exploration {
  picks = new Map();
  possible = new Map(); // The values that a variable can still take, where that is known.
  settled = new Set(); // The variables for which that takes the latest picks into account.
  conflict = null;
  isComplete = true;

  constructor(problem, variables) {
    this.variables = variables;
    this.questions = questionsOn(problem, variables);
  }

  /** "picked", "forced" or "open". */
  stateOf(variable) {
    if (this.picks.has(variable)) return "picked";
    return this.possible.get(variable)?.length === 1 ? "forced" : "open";
  }

  /** The same for one value, which may also be ruled "out". Any pick can be swapped for another. */
  standingOf(variable, value) {
    if (this.picks.has(variable)) return this.picks.get(variable) === value ? "picked" : "open";
    if (this.possible.get(variable)?.includes(value) === false) return "out";
    return this.stateOf(variable);
  }

  /** The values that would have to be ruled out for one to stand as it does. */
  valuesBehind(variable, value) {
    if (this.standingOf(variable, value) === "out") return [value];
    return (listedValues(variable.domain) ?? []).filter((other) => other !== value);
  }

  /** Take up [name, value] pairs as picks, where the problem has those variables and values. */
  adopt(picks) {
    for (const [name, value] of picks) {
      const variable = this.variables.find((each) => each.name === name);
      const { values, min, max } = variable?.domain ?? { values: [] };
      const fits =
        values?.includes(value) ?? (Number.isInteger(value) && value >= min && value <= max);
      if (fits) this.picks.set(variable, value);
    }
  }

  /** After a change of picks, what was known stays on show, but is in doubt until it is settled. */
  doubt() {
    this.settled.clear();
  }

  /** Find the values that these variables can still take, or else the picks' conflict. */
  async settle(variables, signal) {
    const over = variables.filter(({ domain }) => listedValues(domain));
    const { conflict, possible, complete } = await this.questions.outlook(this.picks, over, signal);
    Object.assign(this, { conflict, isComplete: complete });
    for (const variable of conflict ? this.variables : variables) {
      if (this.settled.has(variable) && !conflict) continue; // This answer may be incomplete.
      this.possible.set(variable, possible.get(variable));
      this.settled.add(variable);
    }
  }

  /** The picks with this one among them, less all that clash with it. Null if it can never hold. */
  async makeRoomFor([variable, value], signal) {
    const picks = new Map(this.picks).set(variable, value);
    for (;;) {
      const { conflict } = await this.questions.outlook(picks, [variable], signal);
      if (!conflict) return picks;
      const others = [...conflict.picks.keys()].filter((other) => other !== variable);
      if (others.length === 0) return null;
      for (const other of others) picks.delete(other);
    }
  }

  forget() {
    Object.assign(this, { conflict: null, possible: new Map(), isComplete: false });
  }
}

export function byName([{ name }, value]) {
  return [name, value];
}

export function inWords([{ name }, value]) {
  return `${name} = ${value}`;
}
