// The examples that are models, written in JSON.

import { lines, upTo } from "./lists.js";

// Arto Inkala's puzzle of 2012.
const HARD_SUDOKU =
  "8........ ..36..... .7..9.2.. .5...7... ....457.. ...1...3. ..1....68 ..85...1. .9....4..";
const DAYS = ["mon", "tue", "wed", "thu", "fri", "sat", "sun"];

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
  return model(Object.fromEntries(cells.map(({ name, domain }) => [name, domain])), constraints);
}

export function roster() {
  const nurses = upTo(5).map((number) => `nurse${number}`);
  const shifts = nurses.flatMap((nurse) => DAYS.map((day) => `${nurse}_${day}`));
  const on = (shift, day) =>
    `sum([${nurses.map((nurse) => `${nurse}_${day} == '${shift}'`).join(", ")}])`;
  const cover = DAYS.flatMap((day) => [
    { name: `two by day on ${day}`, rule: `${on("day", day)} == 2` },
    { name: `one by night on ${day}`, rule: `${on("night", day)} == 1` },
  ]);
  const care = nurses.flatMap((nurse) => {
    const week = DAYS.map((day) => `${nurse}_${day}`);
    const rested = week
      .slice(1)
      .map((next, i) => `implies(${week[i]} == 'night', ${next} != 'day')`);
    const times = (shift) => `sum([${week.map((day) => `${day} == '${shift}'`).join(", ")}])`;
    return [
      { name: `${nurse} sleeps after a night`, rule: `all([${rested.join(", ")}])` },
      { name: `${nurse} has two or three days off`, rule: `2 <= ${times("off")} <= 3` },
      { name: `${nurse} has at most two nights`, rule: `${times("night")} <= 2` },
    ];
  });
  const wishes = [
    {
      name: "nurse1 would like the weekend off",
      rule: "nurse1_sat == nurse1_sun == 'off'",
      weight: 5,
    },
    { name: "nurse2 has a wedding on Saturday", rule: "nurse2_sat == 'off'", weight: 8 },
    { name: "nurse3 would like Saturday off", rule: "nurse3_sat == 'off'", weight: 2 },
    {
      name: "nurse4 prefers to start on nights",
      rule: "nurse4_mon == nurse4_tue == 'night'",
      weight: 3,
    },
  ];
  const domains = Object.fromEntries(shifts.map((shift) => [shift, ["day", "night", "off"]]));
  return model(domains, [...wishes, ...cover, ...care]);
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
  return model(
    domains,
    Object.entries(rules).map(([name, rule]) => ({ name, rule })),
  );
}

/** JSON with a line for each variable and each constraint. */
function model(domains, constraints) {
  const pairs = Object.entries(domains).map(
    ([name, domain]) => `  "${name}": ${JSON.stringify(domain)}`,
  );
  const rules = constraints.map((constraint) => `  ${JSON.stringify(constraint)}`);
  return lines('{"domains": {', pairs.join(",\n"), '}, "constraints": [', rules.join(",\n"), "]}");
}
