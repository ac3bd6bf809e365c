// The examples that are formulas, graphs or quadratic problems.

import { lines, upTo } from "./lists.js";

export function randomFormula(variables, ratio) {
  const draw = dice();
  const clause = () => distinct(3, variables, draw).map((v) => (draw(2) === 1 ? v : -v));
  const clauses = upTo(Math.round(variables * ratio)).map(clause);
  return cnf(`Uniform random 3-SAT with ${ratio} clauses a variable`, variables, clauses);
}

export function pigeonholes(holes) {
  const sits = (pigeon, hole) => (pigeon - 1) * holes + hole;
  const housed = upTo(holes + 1).map((pigeon) => upTo(holes).map((hole) => sits(pigeon, hole)));
  const alone = upTo(holes).flatMap((hole) =>
    pairs(holes + 1).map(([one, other]) => [-sits(one, hole), -sits(other, hole)]),
  );
  return cnf("Each pigeon has a hole to itself", holes * (holes + 1), [...housed, ...alone]);
}

export function maximumCut(vertices, edges) {
  const draw = dice();
  const clauses = upTo(edges).flatMap(() => {
    const [weight, a, b] = [draw(20), ...distinct(2, vertices, draw)];
    return [`${weight} ${a} ${b} 0`, `${weight} -${a} -${b} 0`];
  });
  return lines("c An edge that is not cut costs its weight", "h 1 0", clauses);
}

export function randomQubo(variables, terms) {
  const draw = dice();
  const term = () => JSON.stringify([draw(variables), draw(variables), (draw(41) - 21) / 2]);
  return lines('{"qubo": [', upTo(terms).map(term).join(",\n"), "]}");
}

export function queensGraph(side) {
  const attacks = ([a, b]) => {
    const across = Math.abs(((a - 1) % side) - ((b - 1) % side));
    const down = Math.ceil(b / side) - Math.ceil(a / side);
    return across === 0 || down === 0 || across === down;
  };
  const comment = "Squares that are a queen's move apart need different colours";
  return graph(comment, side * side, pairs(side * side).filter(attacks));
}

export function petersenGraph() {
  const sets = pairs(5);
  const areApart = ([a, b]) => new Set([...sets[a - 1], ...sets[b - 1]]).size === 4;
  return graph("The Petersen graph", sets.length, pairs(sets.length).filter(areApart));
}

function cnf(comment, variables, clauses) {
  const body = clauses.map((clause) => `${clause.join(" ")} 0`);
  return lines(`c ${comment}`, `p cnf ${variables} ${clauses.length}`, body);
}

function graph(comment, vertices, edges) {
  const body = edges.map(([a, b]) => `e ${a} ${b}`);
  return lines(`c ${comment}`, `p edge ${vertices} ${edges.length}`, body);
}

function pairs(last) {
  return upTo(last).flatMap((b) => upTo(b - 1).map((a) => [a, b]));
}

function distinct(count, sides, draw) {
  const drawn = new Set();
  while (drawn.size < count) drawn.add(draw(sides));
  return [...drawn];
}

/** Throws of a die with any number of sides, the same each time: Park and Miller's generator. */
function dice() {
  const modulus = 2 ** 31 - 1;
  let state = 2001;
  return (sides) => {
    state = (state * 48271) % modulus;
    return 1 + Math.floor((state / modulus) * sides);
  };
}
