// The list of breakpoints.

import { empty, fill, html } from "./dom.js";
import { command } from "./server.js";
import { placeLink } from "./source.js";

/** @param {Breakpoint[]} breakpoints */
export function drawBreakpoints(breakpoints) {
  fill("breakpoints", breakpoints, () =>
    breakpoints.length ? breakpoints.map(row) : [empty("Click a line number, or “break” beside a belief.")],
  );
}

/** @param {Breakpoint} breakpoint */
function row(breakpoint) {
  const clear = () => command("clear-breakpoint", breakpoint);
  return html(
    "div",
    { class: "breakpoint" },
    breakpoint.on === "line" ? placeLink(breakpoint) : html("code", {}, `${breakpoint.instance}: ${breakpoint.text}`),
    html("button", { class: "link", "aria-label": "Remove this breakpoint", click: clear }, "×"),
  );
}
