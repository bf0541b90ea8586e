// The goals, plans and beliefs of one instance.

import { ask } from "./answers.js";
import { count, empty, field, fill, html, part, prose } from "./dom.js";
import { look } from "./server.js";
import { placeLink, reveal } from "./source.js";

/** The folds that the person has opened. @type {Set<string>} */
const opened = new Set();

/** @param {Instance | null} instance */
export function drawInstance(instance) {
  const filter = field("filter").value.toLowerCase();
  part("instance-name").textContent = instance?.name ?? "";
  fill("instance", [instance, filter], () => {
    if (!instance) return [];
    const { name, goals, plans, beliefs, unlisted } = instance;
    const matches = (/** @type {string} */ text) => text.toLowerCase().includes(filter);
    const [held, desired] = [beliefs, goals].map((all) => all.held.filter(({ text }) => matches(text)));
    const own = held.filter(({ from }) => from === null).sort((one, other) => Number(other.new) - Number(one.new));
    const rules = own.filter(isRule);
    const belief = (/** @type {Attitude} */ it) => row(name, it, ["why", "break"]);
    const gone = (/** @type {Attitudes["gone"]} */ all) =>
      all.filter(({ text }) => matches(text)).map((it) => goneRow(name, it));
    const ownRows = [
      ...own.filter((it) => !isRule(it)).map(belief),
      ...gone(beliefs.gone.filter(({ from }) => from === null)),
    ];
    const importRows = [
      ...held.filter(({ from }) => from !== null).map(belief),
      ...gone(beliefs.gone.filter(({ from }) => from !== null)),
    ];
    const goalRows = [...desired.map((it) => row(name, it, ["why", "why-not"])), ...gone(goals.gone)];
    return [
      group("goals", "Goals", goalRows, unlisted.goals),
      group("plans", "Plans", plans.map(plan), unlisted.plans),
      group("beliefs", "Own beliefs", ownRows, unlisted.beliefs),
      group("imports", "Imported beliefs", importRows, 0),
      fold(
        "Belief rules",
        rules.map(({ text, place }) => plainRow(text, place)),
      ),
      fold(
        "Interface",
        instance.interface.filter(matches).map((text) => plainRow(text, null)),
      ),
    ];
  });
}

/** @param {Attitude} attitude */
function isRule({ text }) {
  return text.replace(/'(\\.|[^'\\])*'|"(\\.|[^"\\])*"/g, "").includes(":-");
}

/** @param {string} id @param {string} title @param {Element[]} rows @param {number} unlisted */
function group(id, title, rows, unlisted) {
  const heading = html("h3", {}, title, rows.length === 0 && html("span", { class: "quiet" }, "none"));
  return html("div", { id }, heading, ...rows, unlisted > 0 && empty(`${count(unlisted)} more are not listed.`));
}

/** @param {string} title @param {Element[]} rows */
function fold(title, rows) {
  const click = () => opened.delete(title) || opened.add(title);
  const summary = html("summary", { click }, title, html("span", { class: "quiet" }, count(rows.length)));
  return rows.length > 0 && html("details", { open: opened.has(title) }, summary, ...rows);
}

/** @param {string} instance @param {Attitude} attitude @param {string[]} questions */
function row(instance, { text, from, onDemand, new: isNew }, questions) {
  return html(
    "div",
    { class: isNew ? "row new" : "row", "data-term": text, title: isNew && "New in this round" },
    html("code", {}, text),
    onDemand && html("span", { class: "quiet", title: "Its exporter works out answers when asked" }, "on demand"),
    buttons(instance, text, from, onDemand ? [] : questions),
  );
}

/** @param {string} instance @param {Attitudes["gone"][number]} attitude */
function goneRow(instance, { text, from }) {
  return html(
    "div",
    { class: "row gone", title: "Gone in this round" },
    html("code", {}, text),
    buttons(instance, text, from, ["why"]),
  );
}

/** @param {string} text @param {Place | null} place */
function plainRow(text, place) {
  return html("div", { class: "row" }, html("code", {}, text), place && placeLink(place));
}

/** @param {string} instance @param {string} text @param {string | null} from @param {string[]} questions */
function buttons(instance, text, from, questions) {
  const exporter =
    from !== null && html("button", { class: "link exporter", click: () => look({ instance: from }) }, `from ${from}`);
  const button = (/** @type {string} */ question) =>
    html(
      "button",
      { class: `link ${question}`, click: () => ask(question, instance, text) },
      question.replace("-", " "),
    );
  return html("span", { class: "questions" }, exporter, ...questions.map(button));
}

/** @param {Plan} plan */
function plan({ text, step, purpose, waiting }) {
  return html(
    "div",
    { class: waiting ? "plan waiting" : "plan" },
    html("code", { class: "steps", title: text, click: () => step && reveal(step) }, text),
    html("div", { class: "quiet" }, step && placeLink(step), purpose && " for ", purpose && html("code", {}, purpose)),
    waiting && html("div", { class: "reason" }, ...prose(waiting)),
  );
}

part("filter").addEventListener("input", () => look({}));
