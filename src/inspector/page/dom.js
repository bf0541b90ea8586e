// Making elements. Strings become text nodes, so nothing from a program is ever read as markup.

/** @param {string} tag @param {Attributes} attributes @param {Child[]} children */
export function html(tag, attributes = {}, ...children) {
  return furnish(document.createElement(tag), attributes, children);
}

/** @param {string} tag @param {Attributes} attributes @param {Child[]} children */
export function svg(tag, attributes = {}, ...children) {
  return furnish(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
}

/**
 * A function among the attributes listens for the event of that name.
 * @template {Element} T
 * @param {T} element @param {Attributes} attributes @param {Child[]} children
 */
function furnish(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === "function") element.addEventListener(name, value);
    else if (value || value === 0) element.setAttribute(name, String(value));
  }
  element.append(...present(children));
  return element;
}

/** @param {Child[]} children */
function present(children) {
  return children.flatMap((child) => (child ? [child] : []));
}

/** @param {string} id */
export function part(id) {
  return /** @type {HTMLElement} */ (document.getElementById(id));
}

/**
 * An input or a select.
 * @param {string} id
 */
export function field(id) {
  return /** @type {HTMLInputElement} */ (part(id));
}

/** @type {Map<string, string>} */
const drawn = new Map();

/**
 * Draws a part anew if its data have changed, and says whether it did. The keyboard keeps its place.
 * @param {string} id @param {unknown} data @param {() => Child[]} draw
 */
export function fill(id, data, draw) {
  const key = JSON.stringify(data);
  if (drawn.get(id) === key) return false;
  drawn.set(id, key);
  const stops = () => [...part(id).querySelectorAll("button, [tabindex]")];
  const position = stops().findIndex((stop) => stop === document.activeElement);
  part(id).replaceChildren(...present(draw()));
  if (position >= 0) /** @type {HTMLElement | undefined} */ (stops()[position])?.focus({ preventScroll: true });
  return true;
}

/** @param {string} text */
export function empty(text) {
  return html("p", { class: "empty" }, text);
}

/**
 * A sentence in which backquotes enclose code.
 * @param {string} text
 */
export function prose(text) {
  return text.split("`").map((piece, index) => (index % 2 ? html("code", {}, piece) : piece));
}

/** @param {string} text @param {number} most */
export function clipped(text, most) {
  return text.length > most ? `${text.slice(0, most - 1)}…` : text;
}

/** @param {string} path */
export function baseName(path) {
  return path.split(/[\\/]/).at(-1) ?? path;
}

/** @param {number} number */
export function count(number) {
  return number.toLocaleString("en");
}

/**
 * Brings a tab's panel to the front.
 * @param {string} id
 */
export function showTab(id) {
  for (const tab of part(`${id}-tab`).parentElement?.querySelectorAll("[role=tab]") ?? []) {
    const panel = part(tab.getAttribute("aria-controls") ?? "");
    panel.hidden = panel.id !== id;
    tab.setAttribute("aria-selected", String(!panel.hidden));
  }
}
