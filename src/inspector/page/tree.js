// An agent's tree of modules. A shaded area is a sharing scope, and nothing is shared across a broken line.

import { clipped, count, empty, fill, svg } from "./dom.js";
import { look } from "./server.js";

const [WIDTH, HEIGHT, GAP, LEVEL, MARGIN, HALO] = [106, 34, 14, 60, 11, 5];
const LONGEST_NAME = 14;
const SCOPE_COLOURS = 4;

/** @typedef {Module & { x: number, y: number, children: Box[] }} Box */

/** @param {Agent | null} agent */
export function drawTree(agent) {
  const chosen = agent?.instance?.name;
  fill("tree", [agent?.modules, agent?.unlistedModules, chosen], () => {
    if (!agent?.modules.length) return [empty("There are no agents.")];
    const boxes = layOut(agent.modules);
    const width = Math.max(...boxes.map((box) => box.x)) + WIDTH + MARGIN;
    const height = Math.max(...boxes.map((box) => box.y)) + HEIGHT + MARGIN;
    const roots = [...new Set(boxes.map((box) => box.scope))];
    const scopes = roots.map((root, index) =>
      scope(
        boxes.filter((box) => box.scope === root),
        index,
      ),
    );
    const links = boxes.flatMap((parent) =>
      parent.children.map((child) =>
        svg("path", { class: `link ${child.link}`, d: route(parent, child) }, svg("title", {}, child.link)),
      ),
    );
    const drawing = svg(
      "svg",
      { viewBox: `0 0 ${width} ${height}` },
      ...scopes,
      ...links,
      ...boxes.map((box) => node(box, chosen)),
    );
    // It shrinks a little before it scrolls.
    drawing.style.width = `clamp(${0.75 * width}px, 100%, ${width}px)`;
    return [drawing, agent.unlistedModules > 0 && empty(`${count(agent.unlistedModules)} more are not drawn.`)];
  });
}

/**
 * Leaves stand side by side, and a parent above the middle of its children.
 * @param {Module[]} modules
 */
function layOut(modules) {
  /** @type {Box[]} */
  const boxes = modules.map((module) => ({ ...module, x: 0, y: 0, children: [] }));
  const named = new Map(boxes.map((box) => [box.name, box]));
  for (const box of boxes) if (box.parent !== null) named.get(box.parent)?.children.push(box);
  let leaves = 0;
  /** @param {Box} box @param {number} depth */
  const place = (box, depth) => {
    box.children.forEach((child) => place(child, depth + 1));
    const [first, last] = [box.children.at(0), box.children.at(-1)];
    box.x = first && last ? (first.x + last.x) / 2 : MARGIN + leaves++ * (WIDTH + GAP);
    box.y = MARGIN + depth * LEVEL;
  };
  place(boxes[0], 0);
  return boxes;
}

/** @param {Box} parent @param {Box} child */
function route(parent, child) {
  return `M${parent.x + WIDTH / 2} ${parent.y + HEIGHT}v${(LEVEL - HEIGHT) / 2}H${child.x + WIDTH / 2}V${child.y}`;
}

/**
 * The area follows the links, since a box around a scope could take in members of another.
 * @param {Box[]} members @param {number} index
 */
function scope(members, index) {
  const shapes = members.flatMap((box) => [
    svg("rect", { x: box.x - HALO, y: box.y - HALO, width: WIDTH + 2 * HALO, height: HEIGHT + 2 * HALO, rx: 10 }),
    ...box.children.filter((child) => child.scope === box.scope).map((child) => svg("path", { d: route(box, child) })),
  ]);
  const title = svg("title", {}, `The sharing scope of ${members[0].scope}`);
  return svg("g", { class: `scope colour-${index % SCOPE_COLOURS}` }, title, ...shapes);
}

/** @param {Box} box @param {string | undefined} chosen */
function node({ name, specification, parent, active, x, y }, chosen) {
  const click = () => look({ instance: name });
  const keydown = (/** @type {Event} */ event) => event instanceof KeyboardEvent && event.key === "Enter" && click();
  const shortName = parent !== null && name.startsWith(`${parent}.`) ? name.slice(parent.length + 1) : name;
  const isPlain = shortName.replace(/#\d+$/, "") === specification;
  const attributes = {
    class: "module",
    role: "button",
    tabindex: 0,
    "aria-label": name,
    "aria-current": name === chosen,
  };
  return svg(
    "g",
    { ...attributes, transform: `translate(${x} ${y})`, click, keydown },
    svg("title", {}, `${name}, an instance of ${specification}`),
    svg("rect", { width: WIDTH, height: HEIGHT, rx: 6 }),
    svg("text", { x: WIDTH / 2, y: isPlain ? 21 : 15 }, clipped(shortName, LONGEST_NAME)),
    !isPlain && svg("text", { class: "quiet", x: WIDTH / 2, y: 28 }, clipped(specification, LONGEST_NAME)),
    active && svg("circle", { class: "dot", cx: WIDTH - 2, cy: 2, r: 4 }),
  );
}
