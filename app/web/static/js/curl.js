// The curl command that repeats a job.

import { toJson } from "./api/json.js";

/** It names the stored problem, so it works wherever the file is. It never holds the key. */
export function curlCommand(job, declared, needsKey) {
  const chosen = Object.entries(job.parameters).filter(
    ([name, value]) => value !== null && value !== declared[name]?.default,
  );
  const fields = [["problem_id", job.problem.id], ...chosen];
  if (job.shards > 1) fields.push(["shards", job.shards]);
  if (job.name) fields.push(["name", job.name]);
  const body = fields.map(([name, value]) => `"${name}": ${shellSafeJson(value)}`).join(",\n    ");
  const url = new URL("v1/jobs?wait=60", document.baseURI);
  return [
    `curl '${url.href.replaceAll("'", "%27")}'`,
    ...(needsKey ? ['-H "Authorization: Bearer $INNSAT_API_KEY"'] : []),
    "-H 'Content-Type: application/json'",
    `-d '{\n    ${body}\n  }'`,
  ].join(" \\\n  ");
}

/** JSON with no single quote, nor anything invisible: between single quotes it is only data. */
function shellSafeJson(value) {
  const escaped = (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`;
  return toJson(value).replace(/['\p{C}]/gu, (found) => found.split("").map(escaped).join(""));
}
