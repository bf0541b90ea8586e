// The query box, why and why-not, and the transitions of the round.

import { jump } from "./controls.js";
import { count, empty, field, fill, html, part, prose, showTab } from "./dom.js";
import { command, request } from "./server.js";
import { placeLink } from "./source.js";

/** @type {Record<string, string>} */
const TITLES = { beliefs: "Believed?", goals: "Goal?", why: "Why", "why-not": "Why not" };

let asked = 0;

/** @param {Agent | null} agent @param {number} round */
export function drawTransitions(agent, round) {
  const lines = (agent?.transitions ?? []).map((line) => ({ ...line, round: null }));
  const nothing = round === 0 ? "No round has run yet." : `${agent?.name} did nothing in this round.`;
  fill("transitions", [lines, nothing], () => [lines.length ? outline(lines) : empty(nothing)]);
}

/** @param {string} question @param {string} instance @param {string} text */
export async function ask(question, instance, text) {
  if (question === "break") return command("set-breakpoint", { on: "belief", instance, text });
  const number = ++asked;
  const show = (/** @type {string} */ when, /** @type {Element} */ answer) => {
    const title = html(
      "h3",
      {},
      TITLES[question],
      html("code", {}, text),
      html("span", { class: "quiet" }, `${instance}${when}`),
    );
    if (number === asked) part("answer").replaceChildren(title, answer);
  };
  field("question").value = text;
  showTab("answer");
  show("", empty("Working it out…"));
  try {
    const isQuery = question === "beliefs" || question === "goals";
    const answer = await request(isQuery ? "query" : question, { instance, text, subject: question });
    show(`, round ${count(answer.round)}`, isQuery ? solutions(answer.found) : outline(answer.lines));
  } catch (problem) {
    show(
      "",
      html("p", { class: "empty failed" }, ...prose(problem instanceof Error ? problem.message : String(problem))),
    );
  }
}

/** @param {Line[]} lines @returns {Element} */
function outline(lines) {
  const items = lines.map(({ text, place, round, reasons }) =>
    html(
      "li",
      {},
      ...prose(text),
      " ",
      round !== null &&
        html(
          "button",
          { class: "link place", title: "Jump there", click: () => jump(round) },
          `round ${round}${place ? "," : ""}`,
        ),
      " ",
      place && placeLink(place),
      reasons.length > 0 && outline(reasons),
    ),
  );
  return html("ul", { class: "outline" }, ...items);
}

/** @param {Solutions} found */
function solutions({ solutions, complete, error }) {
  const texts = solutions.map((pairs) => pairs.map(([name, value]) => `${name} = ${value}`).join(", ") || "yes");
  return html(
    "div",
    {},
    ...texts.map((text) => html("div", { class: "row" }, html("code", {}, text))),
    error ? html("p", { class: "empty failed" }, ...prose(error)) : !complete && empty("There may be more."),
    complete && texts.length === 0 && html("div", { class: "row" }, html("code", {}, "no")),
  );
}

part("ask").addEventListener("submit", (event) => {
  event.preventDefault();
  const question = event.submitter?.getAttribute("value") ?? "beliefs";
  ask(question, part("instance-name").textContent ?? "", field("question").value);
});
