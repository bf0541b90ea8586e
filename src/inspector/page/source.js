// The source, with the next step of each plan marked, and a gutter for breakpoints.

import { baseName, field, fill, html, part } from "./dom.js";
import { command, notify, request } from "./server.js";

/** A longer file is shown a part at a time. */
const WINDOW = 1000;
/** Comments, quoted text and variables look alike in the languages that build on Prolog. */
const TOKENS =
  /(?<comment>\/\*[^]*?(?:\*\/|$)|(?:\/\/|%).*)|(?<quoted>'[^'\n]*'|"[^"\n]*")|(?<variable>\b[A-Z_]\w*\b(?![(:-]))/g;

/** @typedef {{ text: string, kind: string }} Token */
/** @type {Map<string, Token[][]>} */
const files = new Map();
/** @type {Plan[]} */
let plans = [];
/** @type {Breakpoint[]} */
let breakpoints = [];
/** @type {Place} */
let shown = { file: "", line: 1 };
let isPointedOut = false;
/** @type {string[]} */
let followed = [];

/** @param {string[]} paths @param {Instance | null} instance @param {Breakpoint[]} allBreakpoints */
export async function drawSource(paths, instance, allBreakpoints) {
  [plans, breakpoints] = [instance?.plans ?? [], allBreakpoints];
  const label = (/** @type {string} */ path) =>
    paths.filter((other) => baseName(other) === baseName(path)).length > 1 ? path : baseName(path);
  fill("file", paths, () => paths.map((path) => html("option", { value: path }, label(path))));
  // The source follows a step that has moved. Otherwise it stays where the person has put it.
  const places = [...plans.flatMap(({ step }) => step ?? []), { file: instance?.file ?? paths[0], line: 1 }];
  const keys = places.map((place) => JSON.stringify([instance?.name, place]));
  const moved = places.find((_, index) => !followed.includes(keys[index]));
  followed = keys;
  await (moved ? show(moved, false) : draw());
}

/** @param {Place} place */
export function placeLink(place) {
  return html("button", { class: "link place", click: () => reveal(place) }, `${baseName(place.file)}:${place.line}`);
}

/** @param {Place} place */
export function reveal(place) {
  return show(place, true).catch(notify);
}

/** @param {Place} place @param {boolean} pointOut */
async function show(place, pointOut) {
  if (!files.has(place.file)) files.set(place.file, tokenise((await request("source", { file: place.file })).text));
  [shown, isPointedOut] = [place, pointOut];
  field("file").value = place.file;
  draw();
  const [panel, line] = [part("source"), part("source").querySelector(`[data-line="${place.line}"]`)];
  if (!(line instanceof HTMLElement)) return;
  const top = line.offsetTop - panel.scrollTop;
  if (top < 0 || top > panel.clientHeight - 3 * line.offsetHeight)
    panel.scrollTop = line.offsetTop - panel.clientHeight / 3;
}

/** @param {string} text */
function tokenise(text) {
  /** @type {Token[][]} */
  const lines = [[]];
  let end = 0;
  const add = (/** @type {string} */ piece, kind = "") =>
    piece
      .split("\n")
      .forEach((text, index) => (index ? lines.push([{ text, kind }]) : lines.at(-1)?.push({ text, kind })));
  for (const match of text.matchAll(TOKENS)) {
    add(text.slice(end, match.index));
    add(match[0], Object.entries(match.groups ?? {}).find(([, found]) => found)?.[0]);
    end = match.index + match[0].length;
  }
  add(text.slice(end).trimEnd());
  return lines;
}

function draw() {
  const { file } = shown;
  const lines = files.get(file) ?? [];
  const first = Math.floor((shown.line - 1) / WINDOW) * WINDOW + 1;
  const here = plans.filter(({ step }) => step?.file === file);
  const stops = breakpoints.flatMap((it) => (it.on === "line" && it.file === file ? it.line : []));
  const pointed = isPointedOut ? shown.line : 0;
  const turn = (/** @type {string} */ label, /** @type {number} */ line) =>
    html("button", { class: "link more", click: () => show({ file, line }, false) }, label);
  fill("source", [file, first, here, stops, pointed], () => [
    first > 1 && turn("Earlier lines", first - 1),
    ...lines.slice(first - 1, first - 1 + WINDOW).map((tokens, index) => {
      const line = first + index;
      const isStop = stops.includes(line);
      const click = () => command(isStop ? "clear-breakpoint" : "set-breakpoint", { on: "line", file, line });
      const gutter = html(
        "button",
        { class: "gutter", "aria-pressed": String(isStop), title: "Breakpoint", click },
        String(line),
      );
      const text = html("code", {}, ...marked(tokens, line, here));
      return html("div", { class: line === pointed ? "line pointed" : "line", "data-line": line }, gutter, text);
    }),
    first + WINDOW <= lines.length && turn("Later lines", first + WINDOW),
  ]);
}

/**
 * A step that spans lines, such as a loop, is marked on its first.
 * @param {Token[]} tokens @param {number} line @param {Plan[]} here
 */
function marked(tokens, line, here) {
  const spans = here.flatMap(({ step, waiting }) => {
    if (step?.line !== line) return [];
    return { start: step.column ?? 1, end: step.end?.[0] === line ? step.end[1] : Infinity, waiting };
  });
  let column = 1;
  return tokens.flatMap(({ text, kind }) => {
    // Columns count characters, which a string's indices do not.
    const [letters, start] = [[...text], column];
    column += letters.length;
    const inner = spans.flatMap((span) => [span.start, span.end]).filter((cut) => cut > start && cut < column);
    const cuts = [...new Set([start, ...inner, column])].sort((one, other) => one - other);
    return cuts.slice(1).map((end, index) => {
      const piece = letters.slice(cuts[index] - start, end - start).join("");
      const span = spans.find((span) => span.start < end && span.end >= end);
      if (span) return html("mark", { class: span.waiting && "waiting" }, piece);
      return kind ? html("span", { class: kind }, piece) : piece;
    });
  });
}

part("file").addEventListener("change", () => show({ file: field("file").value, line: 1 }, false).catch(notify));
