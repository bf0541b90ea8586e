// The list of agents. The server searches and pages it.

import { count, empty, field, fill, html, part } from "./dom.js";
import { look } from "./server.js";

/** @param {Scene["agents"]} agents @param {string} chosen */
export function drawAgents({ found, page, pages, rows }, chosen) {
  part("agent-count").textContent = count(found);
  fill("agents", [rows, chosen], () => [
    ...rows.map(({ name, active }) =>
      html(
        "button",
        { class: "agent", "aria-current": name === chosen, title: name, click: () => look({ instance: name }) },
        html("span", {}, name),
        active && html("i", { class: "dot", title: "Acted in this round" }),
      ),
    ),
    found === 0 && empty("No agent matches."),
  ]);
  fill("pages", [page, pages], () => {
    if (pages === 1) return [];
    return [
      turner("‹", "Previous page", page - 1, pages),
      `${count(page + 1)} of ${count(pages)}`,
      turner("›", "Next page", page + 1, pages),
    ];
  });
}

/** @param {string} sign @param {string} label @param {number} page @param {number} pages */
function turner(sign, label, page, pages) {
  return html(
    "button",
    { "aria-label": label, disabled: page < 0 || page >= pages, click: () => look({ page }) },
    sign,
  );
}

part("search").addEventListener("input", () => look({ search: field("search").value, page: 0 }));
