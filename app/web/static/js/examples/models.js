// The examples that are models, written in JSON.

import { model, upTo } from "./lists.js";

// Arto Inkala's puzzle of 2012.
const HARD_SUDOKU =
  "8........ ..36..... .7..9.2.. .5...7... ....457.. ...1...3. ..1....68 ..85...1. .9....4..";

export function sudoku() {
  const cells = HARD_SUDOKU.split(" ").flatMap((givens, row) =>
    [...givens].map((given, column) => ({
      name: `r${row + 1}c${column + 1}`,
      domain: given === "." ? upTo(9) : [Number(given)],
      groups: { row, column, box: 3 * Math.floor(row / 3) + Math.floor(column / 3) },
    })),
  );
  const constraints = ["row", "column", "box"].flatMap((kind) =>
    upTo(9).map((number) => ({
      name: `${kind} ${number}`,
      type: "all_different",
      scope: cells.filter(({ groups }) => groups[kind] === number - 1).map(({ name }) => name),
    })),
  );
  const domains = Object.fromEntries(cells.map(({ name, domain }) => [name, domain]));
  return model({ domains, constraints });
}

export function configurator() {
  const domains = {
    body: ["hatch", "estate", "cabrio", "van"],
    engine: ["petrol", "hybrid", "electric"],
    gearbox: ["manual", "automatic"],
    seats: { min: 2, max: 7 },
    wheels: [16, 17, 19],
    towbar: "bool",
    sunroof: "bool",
    roof_rack: "bool",
    sport_pack: "bool",
    cruise_control: "bool",
  };
  const rules = {
    "only petrol has a manual gearbox": "implies(gearbox == 'manual', engine == 'petrol')",
    "no towing on battery": "implies(engine == 'electric', not towbar)",
    "towing needs a long body": "implies(towbar, body in ['estate', 'van'])",
    "a cabrio has no roof": "implies(body == 'cabrio', not sunroof and not roof_rack)",
    "a rack would cover the sunroof": "not (sunroof and roof_rack)",
    "room for the seats": "seats <= (4 if body == 'cabrio' else 5 if body == 'hatch' else 7)",
    "the battery takes the third row": "implies(engine != 'petrol', seats <= 5)",
    "the sport pack has large wheels": "sport_pack == (wheels == 19)",
    "no sporty vans": "implies(body == 'van', not sport_pack)",
    "cruise control needs an automatic": "implies(cruise_control, gearbox == 'automatic')",
  };
  const constraints = Object.entries(rules).map(([name, rule]) => ({ name, rule }));
  return model({ domains, constraints });
}
