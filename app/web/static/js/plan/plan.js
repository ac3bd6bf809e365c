// The schedules and routes in the answer to a model, drawn.

import { getModel, getPlan } from "../api/routes.js";
import { h } from "../dom.js";
import { ganttChart } from "./gantt.js";
import { routeDrawing } from "./route.js";

export async function planDrawings({ id, problem }, signal) {
  if (problem.kind !== "csp") return [];
  let plan;
  try {
    plan = await getPlan(id, signal);
  } catch (error) {
    if (error.status !== 413) throw error;
    return [h("small", {}, `The plan is not drawn. ${error.message}`)];
  }
  const { schedules, routes } = plan;
  const { data = {} } = routes.length > 0 ? await getModel(problem.id, signal) : {};
  const drawings = await Promise.all(routes.map((route) => routeDrawing(route, data)));
  const isScheduled = schedules.some(({ tasks }) => tasks.length > 0);
  return isScheduled ? [ganttChart(schedules), ...drawings] : drawings;
}
