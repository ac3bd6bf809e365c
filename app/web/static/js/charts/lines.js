// Which lines a chart has. Each is a `column` of a `trace`, with a `label` and a `pen`: one of the
// colours in theme.css.

const OWN_PENS = ["inn", "ann", "gsat"];
const SPARE_PENS = 6;

/** A line for each engine that has values both in the column and on the axis. */
export function engineLines(runs, column, axis) {
  return runs.flatMap(({ trace }) =>
    trace
      .enginesWith(column)
      .filter((engine) => trace.enginesWith(axis).includes(engine))
      .map((engine) => ({ trace, column, engine, label: engine, pen: penOf(engine, trace) })),
  );
}

/** A line for each job. One job's is a broad grey track, for its engines' lines to run over. */
export function bestLines(runs, column, axis) {
  return runs
    .filter(({ trace }) => trace.enginesWith(column).length && trace.enginesWith(axis).length)
    .map(({ job: { parameters }, trace }) => {
      const look =
        runs.length > 1
          ? { label: parameters.algorithm, pen: parameters.algorithm, width: 2 }
          : { label: "best so far", pen: "best", width: 4 };
      return { trace, column, isBest: true, ...look };
    });
}

function penOf(engine, trace) {
  return penAmong(engine, trace.enginesWith("sweep"));
}

/** The paper's methods keep their colours everywhere. Other engines get one as they turn up. */
export function penAmong(engine, engines) {
  if (OWN_PENS.includes(engine)) return engine;
  const others = [...engines, engine].filter((name) => !OWN_PENS.includes(name));
  return others.indexOf(engine) % SPARE_PENS;
}
