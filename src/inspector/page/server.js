// Talking to conatus. The run lives there, and the page keeps only what the person is looking at.

import { part, prose } from "./dom.js";

export const focus = { instance: "", agent: "", search: "", page: 0, ownMessages: false };

/** Emits `stale` when the view should be fetched again. */
export const changes = new EventTarget();

/** @param {string} name @param {object} fields @returns {Promise<any>} */
export async function request(name, fields = {}) {
  const options = { method: "POST", headers: { "Content-Type": "application/json" }, body: JSON.stringify(fields) };
  const response = await fetch(`api/${name}`, options).catch(() => {
    throw new Error("conatus does not answer. Is `conatus inspect` still running?");
  });
  const answer = await response.json();
  if (!response.ok) throw new Error(answer.error);
  return answer;
}

let pending = Promise.resolve();

/**
 * Changes the run. Commands are sent in turn, so they keep their order.
 * @param {string} name @param {object} fields
 */
export function command(name, fields = {}) {
  pending = pending
    .then(() => request(name, fields))
    .then(() => notify(""), notify)
    .then(() => look({}));
  return pending;
}

/** @param {Partial<typeof focus>} change */
export function look(change) {
  Object.assign(focus, change);
  changes.dispatchEvent(new Event("stale"));
}

/** @param {unknown} problem */
export function notify(problem) {
  part("notice").replaceChildren(...prose(problem instanceof Error ? problem.message : String(problem)));
}
