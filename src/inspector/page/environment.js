// An environment's picture of itself. A click on a cell applies the chosen tool, as an input to the run.

import { field, fill, html, part, svg } from "./dom.js";
import { command, look } from "./server.js";

/** Beyond this many cells on a side, lines between them would hide the figures. */
const MOST_LINES = 64;

let chosenTool = 0;

/** @param {Scene["environments"]} environments */
export function drawEnvironments(environments) {
  const names = environments.map(({ name }) => name);
  fill("environment", names, () => names.map((name) => html("option", { value: name }, name)));
  field("environment").disabled = names.length < 2;
  const environment = environments.find(({ name }) => name === field("environment").value);
  part("environment-panel").hidden = !environment;
  if (!environment) return;
  const { name, picture, state } = environment;
  part("caption").textContent = picture?.caption ?? "";
  fill("tools", [picture?.tools, chosenTool], () => picture?.tools.map(toolButton) ?? []);
  fill("picture", environment, () => [picture ? grid(name, picture) : html("pre", {}, state)]);
}

/** @param {Tool} tool @param {number} index */
function toolButton({ name, shape, action }, index) {
  const click = () => {
    chosenTool = index;
    look({});
  };
  const icon = shape && svg("svg", { viewBox: "0 0 1 1" }, figure({ x: 0, y: 0, shape, colour: null, name }));
  const attributes = { "aria-pressed": String(index === chosenTool), "aria-label": name, click };
  return html("button", { ...attributes, title: `A click on the grid does ${action}` }, icon ?? name);
}

/** @param {string} environment @param {Picture} picture */
function grid(environment, { width, height, figures, tools }) {
  const steps = (/** @type {number} */ size) => Array.from({ length: size - 1 }, (_, index) => index + 1);
  const lines = () => [
    ...steps(width).map((x) => `M${x} 0V${height}`),
    ...steps(height).map((y) => `M0 ${y}H${width}`),
  ];
  const floor = svg("rect", { class: "floor", width, height });
  const cursor = svg("rect", { class: "cursor", width: 1, height: 1, visibility: "hidden" });
  const cellAt = (/** @type {Event} */ event) => {
    const [{ clientX, clientY }, box] = [/** @type {MouseEvent} */ (event), floor.getBoundingClientRect()];
    const x = Math.floor(((clientX - box.left) / box.width) * width);
    const y = Math.floor(((clientY - box.top) / box.height) * height);
    return x >= 0 && x < width && y >= 0 && y < height ? { x, y } : null;
  };
  const pointermove = (/** @type {Event} */ event) => {
    const cell = cellAt(event);
    cursor.setAttribute("visibility", cell ? "visible" : "hidden");
    if (cell) cursor.setAttribute("transform", `translate(${cell.x} ${cell.y})`);
  };
  const click = (/** @type {Event} */ event) => {
    const [cell, tool] = [cellAt(event), tools.at(chosenTool)];
    if (!cell || !tool) return;
    const action = tool.action.replace(/\bX\b/, String(cell.x)).replace(/\bY\b/, String(cell.y));
    command("input", { do: "intervene", environment, action });
  };
  return svg(
    "svg",
    { viewBox: `0 0 ${width} ${height}`, role: "img", "aria-label": environment, click, pointermove },
    floor,
    Math.max(width, height) <= MOST_LINES && svg("path", { class: "lines", d: lines().join("") }),
    ...figures.map(figure),
    cursor,
  );
}

/** @param {Figure} figure */
function figure({ x, y, shape, colour, name }) {
  const square = { x: 0.06, y: 0.06, width: 0.88, height: 0.88 };
  const parts = {
    block: () => [svg("rect", { ...square, rx: 0.08 })],
    ring: () => [svg("circle", { cx: 0.5, cy: 0.5, r: 0.33 })],
    disc: () => [svg("circle", { cx: 0.5, cy: 0.5, r: 0.3 })],
    badge: () => [svg("circle", { cx: 0.88, cy: 0.12, r: 0.22 })],
    actor: () => [
      svg("rect", { ...square, rx: 0.25 }),
      svg("text", { x: 0.5, y: 0.7 }, name.match(/\d{1,2}$/)?.[0] ?? [...name][0]),
    ],
  };
  const title = svg("title", {}, `${name} at [${x},${y}]`);
  const element = svg("g", { class: shape, transform: `translate(${x} ${y})` }, title, ...parts[shape]());
  if (colour) element.style.setProperty("--colour", colour);
  return element;
}

part("environment").addEventListener("change", () => look({}));
