// Problems to try, each with parameters that show it well. They are generated, not shipped.

import {
  maximumCut,
  petersenGraph,
  pigeonholes,
  queensGraph,
  randomFormula,
  randomQubo,
} from "./formulas.js";
import { configurator, sudoku } from "./models.js";
import { deliveryRound, jobShop, roster } from "./plans.js";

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
    note: "Impossible, with a proof",
    file: "pigeonholes.cnf",
    text: () => pigeonholes(7),
    parameters: { algorithm: "auto", proof: true },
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
    text: petersenGraph,
    parameters: { algorithm: "auto" },
  },
  {
    title: "Sudoku",
    note: "Constraints, as JSON",
    file: "sudoku.json",
    text: sudoku,
    parameters: { algorithm: "auto" },
  },
  {
    title: "A week’s roster",
    note: "Rules, and wishes with weights",
    file: "roster.json",
    text: roster,
    parameters: { algorithm: "auto" },
  },
  {
    title: "Job shop",
    note: "Six jobs on six machines",
    file: "job-shop.json",
    text: jobShop,
    parameters: { algorithm: "auto" },
  },
  {
    title: "Delivery round",
    note: "The shortest way round ten stops",
    file: "delivery.json",
    text: deliveryRound,
    parameters: { algorithm: "auto" },
  },
  {
    title: "QUBO",
    note: "200 quick samples, by energy",
    file: "qubo.json",
    text: () => randomQubo(120, 900),
    parameters: { algorithm: "sa", samples: 200, sweeps: 30 },
  },
  {
    title: "Car configurator",
    note: "Options, and rules to edit",
    file: "configurator.json",
    text: configurator,
    parameters: { algorithm: "auto" },
  },
];
