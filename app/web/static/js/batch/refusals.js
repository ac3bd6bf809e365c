// What a batch left out: files that did not run at all, and files that only some algorithms took.

import { withoutCurl } from "../api/advice.js";
import { h } from "../dom.js";
import { count } from "../format.js";
import { errorNotice, withCode } from "../parts/widgets.js";

const HOW_TO_BE_LENIENT = "To read them anyway, send them again with “Read leniently” ticked.";

export function refusalNotices(refused, jobs) {
  const ran = new Set(jobs.map(({ name }) => name));
  const { whole, partly } = Object.groupBy(refused, ({ name }) =>
    ran.has(name) ? "partly" : "whole",
  );
  return [whole && refusedNotice(whole), partly && unfitNotice(partly)];
}

function refusedNotice(refused) {
  const item = ({ name, detail }) =>
    h("li", {}, h("b", {}, name), " ", withCode(withoutCurl(detail)));
  const files = new Set(refused.map(({ name }) => name)).size;
  const isDoubt = refused.some(({ detail }) => detail.includes("`lenient`"));
  return errorNotice(`${count(files, "file was", "files were")} refused.`, [
    h("ul", {}, refused.map(item)),
    isDoubt && h("p", {}, HOW_TO_BE_LENIENT),
  ]);
}

function unfitNotice(refused) {
  const items = [...Map.groupBy(refused, ({ detail }) => detail)].map(([detail, files]) => {
    const which = files.length > 1 ? count(files.length, "file") : files[0].name;
    return h("li", {}, h("b", {}, which), " ", withCode(withoutCurl(detail)));
  });
  const heading = h("p", {}, "These ran, but not with every algorithm.");
  return h("div", { class: "notice", "data-tone": "plain" }, heading, h("ul", {}, items));
}
