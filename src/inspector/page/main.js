// Fetches the view and hands each part to its panel.

import { drawAgents } from "./agents.js";
import { drawTransitions } from "./answers.js";
import { drawBreakpoints } from "./breakpoints.js";
import { drawControls } from "./controls.js";
import { baseName, field, part, showTab } from "./dom.js";
import { drawEnvironments } from "./environment.js";
import { drawInstance } from "./instance.js";
import { drawMessages, drawOutput } from "./log.js";
import { changes, focus, look, notify, request } from "./server.js";
import { drawSource, reveal } from "./source.js";
import { drawTree } from "./tree.js";

const BUSY_MILLISECONDS = 60;
const IDLE_MILLISECONDS = 2000;

let timer = 0;
let isFetching = false;
let isStale = false;
let isPressed = false;
let hasFailed = false;
let shownHit = "null";

/** One request at a time, so that a slow round never builds up a queue. */
async function refresh() {
  isStale = true;
  if (isFetching) return;
  clearTimeout(timer);
  [isFetching, isStale] = [true, false];
  let isBusy = false;
  try {
    /** @type {{ status: Status, scene?: Scene }} */
    const { status, scene } = await request("view", focus);
    if (hasFailed) notify("");
    hasFailed = false;
    isBusy = status.running || status.target !== null || isPressed;
    // To replace an element between the press and the release would lose the click.
    if (scene && !isPressed && !isStale) await draw(status, scene);
    drawControls(status);
  } catch (problem) {
    hasFailed = true;
    notify(problem);
  }
  isFetching = false;
  timer = setTimeout(refresh, isStale ? 0 : isBusy ? BUSY_MILLISECONDS : IDLE_MILLISECONDS);
}

/** @param {Status} status @param {Scene} scene */
async function draw(status, scene) {
  const { agent } = scene;
  focus.agent = agent?.name ?? "";
  document.title = `${baseName(scene.entry)} · conatus`;
  part("entry").textContent = `${baseName(scene.entry)}, seed ${scene.seed}`;
  field("question").placeholder = `Ask ${agent?.instance?.name ?? "an agent"} a query, a belief, a goal or an action`;
  drawAgents(scene.agents, focus.agent);
  drawBreakpoints(status.breakpoints);
  drawTree(agent);
  drawInstance(agent?.instance ?? null);
  drawTransitions(agent, status.round);
  drawEnvironments(scene.environments);
  drawMessages(scene.messages, status.round);
  drawOutput(scene.output, status.round);
  await drawSource(scene.files, agent?.instance ?? null, status.breakpoints);
  await showHit(status);
}

/**
 * Turns to the instance that met a breakpoint, and then to its line.
 * @param {Status} status
 */
async function showHit({ hit, round }) {
  const key = JSON.stringify(hit && [hit, round]);
  if (key === shownHit) return;
  if (hit && focus.instance !== hit.instance) return look({ instance: hit.instance });
  shownHit = key;
  if (hit?.place) await reveal(hit.place);
}

for (const tab of document.querySelectorAll("[role=tab]")) {
  tab.addEventListener("click", () => showTab(tab.getAttribute("aria-controls") ?? ""));
}
document.querySelector("main")?.addEventListener("pointerdown", ({ button, target }) => {
  isPressed = button === 0 && !(target instanceof HTMLSelectElement);
});
for (const name of ["pointerup", "pointercancel", "blur"]) addEventListener(name, () => (isPressed = false));
changes.addEventListener("stale", refresh);
refresh();
