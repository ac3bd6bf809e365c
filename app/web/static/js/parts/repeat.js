// How a job was run: the parameters in force, and the command that runs it again.

import { toJson } from "../api/json.js";
import { currentKey } from "../api/key.js";
import { algorithmsFor } from "../api/routes.js";
import { curlCommand } from "../curl.js";
import { fill, h, icon } from "../dom.js";
import { sleep } from "../timing.js";

export async function repeatCard(job) {
  const algorithms = await algorithmsFor(job.problem.kind);
  const declared = algorithms.find(({ name }) => name === job.parameters.algorithm)?.parameters;
  const command = h("pre", { class: "command" }, curlCommand(job, declared ?? {}, currentKey()));
  const parameters = Object.entries(job.parameters)
    .filter(([, value]) => value !== null)
    .map(([name, value]) =>
      h(
        "div",
        {},
        h("dt", {}, name),
        h("dd", {}, typeof value === "object" ? toJson(value) : String(value)),
      ),
    );
  return h(
    "details",
    { class: "card repeat" },
    h("summary", {}, h("h2", {}, "Repeat this job"), h("span", { class: "muted" }, "with curl")),
    h("div", {}, command, copyButton(command)),
    h("dl", { class: "in-force", "aria-label": "Parameters in force" }, parameters),
  );
}

function copyButton(source) {
  const button = h("button", { class: "quiet", onclick: copy }, icon("copy"), "Copy");

  async function copy() {
    try {
      await navigator.clipboard.writeText(source.textContent);
      fill(button, icon("check"), "Copied");
    } catch {
      getSelection().selectAllChildren(source); // Plain HTTP has no clipboard, except on loopback.
      fill(button, icon("check"), "Selected");
    }
    await sleep(2);
    fill(button, icon("copy"), "Copy");
  }

  return button;
}
