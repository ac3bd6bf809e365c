// The examples that are models with data: a roster, a job shop and a delivery round.

import { model } from "./lists.js";

export function roster() {
  const week = "for d in days";
  return model({
    data: {
      staff: ["ann", "bob", "cy", "dee", "eli"],
      days: ["mon", "tue", "wed", "thu", "fri", "sat", "sun"],
      needed: { day: 2, night: 1 },
      wishes: { ann: 5, bob: 8, cy: 2 },
    },
    domains: { shift: { index: ["staff", "days"], domain: ["day", "night", "off"] } },
    constraints: [
      {
        name: "cover",
        for: "d in days for s in needed",
        rule: "sum(shift[p][d] == s for p in staff) == needed[s]",
      },
      {
        name: "sleep after a night",
        for: "p in staff for i in range(len(days) - 1)",
        rule: "implies(shift[p][days[i]] == 'night', shift[p][days[i + 1]] != 'day')",
      },
      { name: "days off", for: "p in staff", rule: `2 <= sum(shift[p][d] == 'off' ${week}) <= 3` },
      { name: "nights", for: "p in staff", rule: `sum(shift[p][d] == 'night' ${week}) <= 2` },
      {
        name: "Saturday off",
        for: "p in wishes",
        rule: "shift[p]['sat'] == 'off'",
        weight: "wishes[p]",
      },
    ],
  });
}

// Fisher and Thompson's instance of 1963, whose shortest schedule takes 55.
export function jobShop() {
  const rows = (text) => text.split(", ").map((row) => row.split(" ").map(Number));
  const on = "for j in range(6) for k in range(6) if machine[j][k] == m";
  return model({
    data: {
      machine: rows("2 0 1 3 5 4, 1 2 4 5 0 3, 2 3 5 0 1 4, 1 0 2 3 4 5, 2 1 4 5 0 3, 1 3 5 0 4 2"),
      time: rows(
        "1 3 6 7 3 6, 8 5 10 10 10 4, 5 4 8 9 1 7, 5 5 5 3 8 9, 9 3 5 4 3 1, 3 3 9 10 4 1",
      ),
    },
    domains: { start: { index: ["range(6)", "range(6)"], domain: { min: 0, max: 100 } } },
    constraints: [
      {
        name: "in order",
        for: "j in range(6) for k in range(5)",
        rule: "start[j][k] + time[j][k] <= start[j][k + 1]",
      },
      {
        name: "machine",
        for: "m in range(6)",
        rule: `no_overlap([start[j][k] ${on}], [time[j][k] ${on}])`,
      },
    ],
    minimize: "max(start[j][5] + time[j][5] for j in range(6))",
  });
}

export function deliveryRound() {
  const stops = {
    depot: [0, 0],
    bakery: [2, 6],
    school: [9, 7],
    clinic: [6, 3],
    mill: [-5, 5],
    harbour: [12, -2],
    farm: [-8, -1],
    station: [4, -4],
    market: [-2, -5],
    library: [14, 4],
  };
  const places = Object.values(stops);
  const kilometres = ([x, y], [u, v]) => Math.round(10 * Math.hypot(x - u, y - v)) / 10;
  return model({
    data: {
      stops: Object.keys(stops),
      places,
      far: places.map((from) => places.map((to) => kilometres(from, to))),
    },
    domains: { next: { index: ["range(len(stops))"], domain: { min: 0, max: places.length - 1 } } },
    constraints: [{ name: "one round", rule: "circuit(next)" }],
    minimize: "sum(far[i][next[i]] for i in range(len(stops)))",
  });
}
