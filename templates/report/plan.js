// @ts-check
// The page's data, and what the other scripts share.
// Users' text enters the page only as text nodes, never as markup.
"use strict";

/**
 * @typedef {{id: string, start: string, end: string, startS: number, endS: number, on: string,
 *   off: string, onTrack: string, offTrack: string, train: string}} Task
 * @typedef {{duties: number[], walking: string, imbalance: string, gap: string, longest: string,
 *   proof: string, notices: string[], links: [string, string][]}} Plan
 * @typedef {{at: number, label: string}} Tick
 * @typedef {{task: Task, before?: Task, distance: number, walk: number, wait: number}} Step
 * @typedef {{home: [number, number], walking: number, driving: number, workload: number,
 *   length: string}} Figures
 * @typedef {Figures & {driver: number, steps: Step[]}} Duty
 */

/** @param {string} id */
const byId = (id) => /** @type {HTMLInputElement} */ (document.getElementById(id));

/**
 * Times are minutes unless named otherwise; `ticks` runs from coarse to fine.
 * A distance is in `unit`, and `home` is the distance and the time of the walk back.
 * @type {{tasks: Task[], steps: [number, number, number, number][],
 *   duties: (Figures & {steps: number[]})[], plans: Plan[], chosen: number, unit: string,
 *   start: number, end: number, caption: string, ticks: Tick[][], roomy: boolean,
 *   legibleWidth: number}}
 */
const data = JSON.parse(byId("data").textContent ?? "");
let current = data.chosen;

/** @param {number} least @param {number} most */
const decimals = (least, most) =>
  new Intl.NumberFormat("en", { minimumFractionDigits: least, maximumFractionDigits: most }).format;
const [tenths, upToTenths] = [decimals(1, 1), decimals(0, 1)];

/** @param {number} distance */
const amount = (distance) => `${upToTenths(distance)} ${data.unit}`;

/** @param {number} part */
const percent = (part) => `${(100 * part).toFixed(3)}%`;

/** @param {number} minutes */
function duration(minutes) {
  const seconds = Math.round(minutes * 60);
  return seconds > 0 && seconds < 60 ? `${seconds} s` : `${upToTenths(Math.abs(minutes))} min`;
}

/** @param {(tag: string) => Element} create */
const builder =
  (create) =>
  /** @param {string} tag @param {Record<string, string | number>} attributes @param {(Node | string)[]} children */
  (tag, attributes, ...children) => {
    const element = create(tag);
    for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, `${value}`);
    element.append(...children);
    return element;
  };
const html = builder((tag) => document.createElement(tag));
const svg = builder((tag) => document.createElementNS("http://www.w3.org/2000/svg", tag));
/** @param {(Node | string)[]} children */
const cell = (...children) => html("td", {}, ...children);
/** @param {string} text */
const figure = (text) => html("td", { class: "num" }, text);

/** The shown plan's duties, with their steps and tasks looked up. @returns {Duty[]} */
function duties() {
  return data.plans[current].duties.map((index, at) => {
    const stored = data.duties[index].steps.map((step) => data.steps[step]);
    const steps = stored.map(([task, distance, walk, wait], done) => {
      const before = done ? data.tasks[stored[done - 1][0]] : undefined;
      return { task: data.tasks[task], before, distance, walk, wait };
    });
    return { ...data.duties[index], driver: at + 1, steps };
  });
}

/** @param {Task} task */
function describe(task) {
  /** @param {string} point @param {string} track */
  const place = (point, track) => (track ? `${point} (track ${track})` : point);
  return [
    `Task ${task.id}${task.train && `, train ${task.train}`}`,
    `${task.start}: get on at ${place(task.on, task.onTrack)}`,
    `${task.end}: get off at ${place(task.off, task.offTrack)}`,
  ].join("\n");
}
