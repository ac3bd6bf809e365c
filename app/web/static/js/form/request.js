// A JSON file may be a whole request, with parameters beside its problem. The form takes those up.

import { parseJson } from "../api/json.js";
import { parameterNames } from "../api/routes.js";

const MAX_BYTES = 20e6;
const OPTIONS = ["algorithm", "name", "kind", "lenient", "strict", "wait"];
const TOKEN = /"[^"\\]*(?:\\.[^"\\]*)*"|[[\]{},]/g;

/** The `file` without its `parameters`. The rest stays as written, for the service to judge. */
export async function splitRequest(file) {
  const whole = { file, parameters: {} };
  const document = await documentIn(file);
  if (!document) return whole;
  const known = new Set([...OPTIONS, ...(await parameterNames())]);
  if (typeof document.value.names !== "boolean") known.delete("names");
  const taken = Object.entries(document.value).filter(([key]) => known.has(key));
  if (taken.length === 0) return whole;

  const kept = [];
  let lineEnds = ""; // They stay, so that a fault's line is that of the file.
  for (const member of membersOf(document.text)) {
    if (known.has(JSON.parse(member.match(/"(?:[^"\\]|\\.)*"/)[0]))) {
      lineEnds += member.replace(/[^\n]/g, "");
    } else {
      kept.push(lineEnds + member);
      lineEnds = "";
    }
  }
  const parameters = Object.fromEntries(taken.filter(([, value]) => value !== null));
  return { file: new File([`{${kept.join(",")}}`], file.name), parameters };
}

async function documentIn(file) {
  try {
    const isObject = /^\s*\{/.test(await file.slice(0, 1000).text());
    if (!isObject || file.size > MAX_BYTES) return null;
    const text = new TextDecoder("utf-8", { fatal: true }).decode(await file.arrayBuffer());
    return { text, value: parseJson(text) };
  } catch {
    return null; // The service will say what is wrong with it.
  }
}

/** The text of each key of a JSON object, with its value. */
function* membersOf(text) {
  let [depth, start] = [0, text.indexOf("{") + 1];
  for (const { 0: token, index } of text.matchAll(TOKEN)) {
    if (token === "{" || token === "[") depth++;
    if (depth === 1 && (token === "," || token === "}")) {
      yield text.slice(start, index);
      start = index + 1;
    }
    if (token === "}" || token === "]") depth--;
  }
}
