// Running, stepping and the timeline.

import { count, field, fill, part, prose, svg } from "./dom.js";
import { command } from "./server.js";

const ICONS = { run: "M2 1v10l9-5z", pause: "M2 1h3v10H2zM7 1h3v10H7z" };

let isBusy = false;
let isDragging = false;
let isTyping = false;
let isJumping = false;
/** @type {number | null} */
let wanted = null;

/** @param {Status} status */
export function drawControls(status) {
  const round = status.target ?? status.round;
  isBusy = status.running || status.target !== null;
  part("run-label").textContent = isBusy ? "Pause" : "Run";
  part("run-icon").setAttribute("d", isBusy ? ICONS.pause : ICONS.run);
  field("back").disabled = round === 0;
  field("step").disabled = field("run").disabled = status.ended !== null && !isBusy;
  field("timeline").max = String(status.furthest);
  if (!isDragging && !isJumping) field("timeline").value = String(round);
  if (!isTyping) field("round").value = String(round);
  part("furthest").textContent = `of ${count(status.furthest)}`;
  fill("inputs", [status.inputs, status.furthest], () =>
    [...new Set(status.inputs)]
      .filter((at) => at <= status.furthest)
      .map((at) => {
        const cx = `${(100 * at) / Math.max(status.furthest, 1)}%`;
        return svg(
          "circle",
          { cx, cy: 3, r: 3, click: () => jump(at) },
          svg("title", {}, `An input after round ${at}`),
        );
      }),
  );
  const text = describe(status);
  part("status").className = status.hit ? "hit" : status.failed ? "failed" : "";
  part("status").title = text;
  fill("status", text, () => prose(text));
}

/** @param {Status} status */
function describe({ round, furthest, target, running, hit, ended, failed }) {
  if (target !== null) return `Going to round ${count(target)}; now at ${count(round)}…`;
  if (hit) return `Breakpoint in round ${count(round)}: ${hit.text}`;
  if (ended !== null) return ended.trim();
  if (running) return "Running…";
  if (round === 0 && furthest === 0) return "Paused before the first round. Space runs, → steps and ← steps back.";
  if (failed) return `Paused after round ${count(round)}. An error has struck that nothing handled; see Output.`;
  const warning = round < furthest ? " An input now discards the later rounds." : "";
  return `Paused after round ${count(round)}.${warning}`;
}

/**
 * Of the rounds that a drag passes, only the latest is asked for.
 * @param {number} round
 */
export async function jump(round) {
  wanted = round;
  if (isJumping) return;
  isJumping = true;
  while (wanted !== null) {
    const next = wanted;
    wanted = null;
    await command("jump", { round: next });
  }
  isJumping = false;
}

function run() {
  return command("run", { speed: Number(field("speed").value) || null });
}

part("run").addEventListener("click", () => (isBusy ? command("pause") : run()));
part("speed").addEventListener("change", () => isBusy && run());
part("step").addEventListener("click", () => command("step"));
part("back").addEventListener("click", () => command("back"));
part("timeline").addEventListener("input", () => jump(field("timeline").valueAsNumber));
part("timeline").addEventListener("pointerdown", () => (isDragging = true));
for (const name of ["pointerup", "pointercancel"]) addEventListener(name, () => (isDragging = false));
part("round").addEventListener("input", () => (isTyping = true));
part("round").addEventListener("blur", () => (isTyping = false));
part("round").addEventListener("change", () => {
  const round = Math.floor(field("round").valueAsNumber);
  isTyping = false;
  if (round >= 0) jump(Math.min(round, Number.MAX_SAFE_INTEGER));
});

addEventListener("keydown", (event) => {
  const button = { ArrowLeft: "back", ArrowRight: "step", " ": "run" }[event.key];
  // These have their own use for the key.
  const takers = event.key === " " ? "input, select, button, summary, [tabindex]" : "input, select";
  const isTaken = event.target instanceof Element && event.target.matches(takers);
  if (!button || isTaken || event.altKey || event.ctrlKey || event.metaKey || event.shiftKey) return;
  event.preventDefault();
  part(button).click();
});
