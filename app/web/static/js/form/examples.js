// Problems to try, each with parameters that show it well. They are generated, not shipped.

export const EXAMPLES = [
  {
    title: "Random 3-SAT",
    note: "250 variables, near the threshold",
    file: "random-250.cnf",
    text: () => randomFormula(250, 4.2),
    parameters: { algorithm: "inn", tries: 8 },
  },
  {
    title: "A long anneal",
    note: "50,000 variables, to watch live",
    file: "random-50000.cnf",
    text: () => randomFormula(50_000, 4),
    parameters: { algorithm: "inn" },
  },
  {
    title: "Pigeonholes",
    note: "8 pigeons, 7 holes: impossible",
    file: "pigeonholes.cnf",
    text: () => pigeonholes(7),
    parameters: { algorithm: "auto" },
  },
  {
    title: "Maximum cut",
    note: "Weighted MaxSAT",
    file: "maximum-cut.wcnf",
    text: () => maximumCut(300, 1500),
    parameters: { algorithm: "auto", time_limit: 3 },
  },
  {
    title: "Queens’ graph",
    note: "Colouring, with 9 colours",
    file: "queens-8.col",
    text: () => queensGraph(8),
    parameters: { algorithm: "auto", colors: 9 },
  },
  {
    title: "Petersen graph",
    note: "Colouring, with the fewest colours",
    file: "petersen.col",
    text: () => petersenGraph(),
    parameters: { algorithm: "auto" },
  },
  {
    title: "Sudoku",
    note: "Constraints, as JSON",
    file: "sudoku.json",
    text: () => sudoku(HARD_SUDOKU),
    parameters: { algorithm: "auto" },
  },
];

// Arto Inkala's puzzle of 2012.
const HARD_SUDOKU =
  "8........ ..36..... .7..9.2.. .5...7... ....457.. ...1...3. ..1....68 ..85...1. .9....4..";

function randomFormula(variables, ratio) {
  const draw = dice();
  const clause = () => distinct(3, variables, draw).map((v) => (draw(2) === 1 ? v : -v));
  const clauses = upTo(Math.round(variables * ratio)).map(clause);
  return cnf(`Uniform random 3-SAT with ${ratio} clauses a variable`, variables, clauses);
}

function pigeonholes(holes) {
  const sits = (pigeon, hole) => (pigeon - 1) * holes + hole;
  const housed = upTo(holes + 1).map((pigeon) => upTo(holes).map((hole) => sits(pigeon, hole)));
  const alone = upTo(holes).flatMap((hole) =>
    pairs(holes + 1).map(([one, other]) => [-sits(one, hole), -sits(other, hole)]),
  );
  return cnf("Each pigeon has a hole to itself", holes * (holes + 1), [...housed, ...alone]);
}

function maximumCut(vertices, edges) {
  const draw = dice();
  const clauses = upTo(edges).flatMap(() => {
    const [weight, a, b] = [draw(20), ...distinct(2, vertices, draw)];
    return [`${weight} ${a} ${b} 0`, `${weight} -${a} -${b} 0`];
  });
  return lines("c An edge that is not cut costs its weight", "h 1 0", clauses);
}

function queensGraph(side) {
  const attacks = ([a, b]) => {
    const across = Math.abs(((a - 1) % side) - ((b - 1) % side));
    const down = Math.ceil(b / side) - Math.ceil(a / side);
    return across === 0 || down === 0 || across === down;
  };
  const comment = "Squares that are a queen's move apart need different colours";
  return graph(comment, side * side, pairs(side * side).filter(attacks));
}

function petersenGraph() {
  const sets = pairs(5);
  const areApart = ([a, b]) => new Set([...sets[a - 1], ...sets[b - 1]]).size === 4;
  return graph("The Petersen graph", sets.length, pairs(sets.length).filter(areApart));
}

function sudoku(puzzle) {
  const cells = puzzle.split(" ").flatMap((givens, row) =>
    [...givens].map((given, column) => ({
      name: `r${row + 1}c${column + 1}`,
      domain: given === "." ? upTo(9) : [Number(given)],
      groups: [row, 9 + column, 18 + 3 * Math.floor(row / 3) + Math.floor(column / 3)],
    })),
  );
  const domains = cells.map(({ name, domain }) => `  "${name}": [${domain.join(", ")}]`);
  const constraints = upTo(27).map((group) => {
    const scope = cells.filter(({ groups }) => groups.includes(group - 1)).map(({ name }) => name);
    return `  ${JSON.stringify({ type: "all_different", scope })}`;
  });
  return lines(
    '{"domains": {',
    domains.join(",\n"),
    '}, "constraints": [',
    constraints.join(",\n"),
    "]}",
  );
}

function cnf(comment, variables, clauses) {
  const body = clauses.map((clause) => `${clause.join(" ")} 0`);
  return lines(`c ${comment}`, `p cnf ${variables} ${clauses.length}`, body);
}

function graph(comment, vertices, edges) {
  const body = edges.map(([a, b]) => `e ${a} ${b}`);
  return lines(`c ${comment}`, `p edge ${vertices} ${edges.length}`, body);
}

function lines(...parts) {
  return `${parts.flat().join("\n")}\n`;
}

function upTo(last) {
  return Array.from({ length: last }, (_, i) => i + 1);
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
