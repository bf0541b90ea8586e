// Messages as a sequence diagram, and what agents have printed.

import { jump } from "./controls.js";
import { clipped, empty, field, fill, html, part, prose, svg } from "./dom.js";
import { look } from "./server.js";
import { placeLink } from "./source.js";

const [GUTTER, NARROWEST_LANE, ROW, LETTER, NAME_ROW, NAME_LETTER] = [32, 42, 28, 6.4, 14, 7.5];
/** The diagram goes back only as far as it can with this many lifelines. */
const MOST_LANES = 12;

/** @param {Log<Letter>} log @param {number} round */
export function drawMessages({ entries, partial }, round) {
  const room = part("messages").parentElement?.clientWidth ?? 0;
  follow("messages", [entries, entries.at(-1)?.round === round, room], () => {
    if (entries.length === 0)
      return [empty(partial ? "Messages this early are no longer kept." : "No messages so far.")];
    const seen = new Set();
    const start = entries.findLastIndex(({ sender, receiver }) => seen.add(sender).add(receiver).size > MOST_LANES) + 1;
    const letters = entries.slice(start);
    const names = [...new Set(letters.flatMap(({ sender, receiver }) => [sender, receiver]))];
    names.sort((one, other) => one.localeCompare(other, "en", { numeric: true }));
    // Room is left for a scroll bar.
    const lane = Math.max(NARROWEST_LANE, (room - GUTTER - 16) / names.length);
    const [width, height] = [GUTTER + lane * names.length, letters.length * ROW + 8];
    const middle = (/** @type {string} */ name) => GUTTER + (names.indexOf(name) + 0.5) * lane;
    // Names that are wider than a lane take turns on two rows.
    const rows = names.some((name) => name.length * NAME_LETTER > lane) ? 2 : 1;
    const heads = names.map((name, index) => {
      const attributes = { x: middle(name), y: 16 + (index % rows) * NAME_ROW, click: () => look({ instance: name }) };
      return svg("text", attributes, svg("title", {}, name), clipped(name, Math.floor((rows * lane) / NAME_LETTER)));
    });
    const lifelines = svg("path", {
      class: "lifelines",
      d: names.map((name) => `M${middle(name)} 0V${height}`).join(""),
    });
    const arrows = letters.map((letter, index) => {
      const attributes = {
        class: letter.round === round ? "letter new" : "letter",
        transform: `translate(0 ${(index + 1) * ROW - 4})`,
      };
      return svg("g", attributes, ...arrow(letter, middle(letter.sender), middle(letter.receiver), width));
    });
    return [
      svg("svg", { class: "heads", width, height: 8 + rows * NAME_ROW }, ...heads),
      (partial || start > 0) && empty("Go back in the run for earlier messages."),
      svg("svg", { width, height }, lifelines, ...arrows),
    ];
  });
}

/** @param {Letter & { round: number }} letter @param {number} from @param {number} to @param {number} width */
function arrow({ sender, receiver, performative, content, round }, from, to, width) {
  const label = clipped(`${performative} ${content}`, Math.floor((width - GUTTER) / LETTER));
  const half = (label.length * LETTER) / 2;
  const x = Math.min(Math.max((from + to) / 2, GUTTER + half), width - half);
  const [shaft, back] = from === to ? [`M${from} -2h18v5h-18`, 5] : [`M${from} 0H${to}`, to > from ? -5 : 5];
  return [
    svg("title", {}, `${sender} to ${receiver} in round ${round}: ${performative} ${content}`),
    svg("text", { class: "round", x: GUTTER - 2, y: 3, click: () => jump(round) }, String(round)),
    svg("path", { class: performative === "event" && "event", d: shaft }),
    svg("path", { d: `M${to + back} ${from === to ? 0 : -3}l${-back} 3l${back} 3` }),
    svg(
      "text",
      { x, y: -6 },
      svg("tspan", { class: "quiet" }, label.slice(0, performative.length)),
      label.slice(performative.length),
    ),
  ];
}

/** @param {Scene["output"]} log @param {number} round */
export function drawOutput({ entries, partial }, round) {
  const faults = entries.filter(({ kind }) => kind !== "output").length;
  fill("output-tab", faults, () => [
    "Output",
    faults > 0 && html("b", { title: "Warnings and errors" }, String(faults)),
  ]);
  follow("output", [entries, entries.at(-1)?.round === round], () => [
    partial ? empty("Earlier lines are not shown.") : entries.length === 0 && empty("Nothing has been printed so far."),
    ...entries.map((line) =>
      html(
        "div",
        { class: `printed ${line.kind}${line.round === round ? " new" : ""}` },
        html("button", { class: "link place", title: "Jump there", click: () => jump(line.round) }, String(line.round)),
        line.kind === "output"
          ? html("pre", {}, line.text)
          : html(
              "p",
              {},
              html("b", {}, `${line.kind}: `),
              ...prose(line.text),
              " ",
              line.place && placeLink(line.place),
            ),
      ),
    ),
  ]);
}

/**
 * Like `fill`, but a panel that was scrolled to its end stays there.
 * @param {string} id @param {unknown} data @param {() => Child[]} draw
 */
function follow(id, data, draw) {
  const panel = part(id);
  const wasAtEnd = panel.scrollTop + panel.clientHeight >= panel.scrollHeight - ROW;
  if (fill(id, data, draw) && wasAtEnd) panel.scrollTop = panel.scrollHeight;
}

for (const id of ["messages", "output"]) {
  // A hidden panel cannot scroll, so this waits until it is shown.
  part(`${id}-tab`).addEventListener("click", () =>
    requestAnimationFrame(() => (part(id).scrollTop = part(id).scrollHeight)),
  );
}
part("own-messages").addEventListener("change", () => look({ ownMessages: field("own-messages").checked }));
addEventListener("resize", () => look({}));
