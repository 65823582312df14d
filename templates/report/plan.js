// @ts-check
// The page's data, and what the other scripts share.
// Users' text enters the page only as text nodes, never as markup.
"use strict";

/**
 * @typedef {{id: string, start: string, end: string, startS: number, endS: number, on: string,
 *   off: string, onTrack: string, offTrack: string, train: string}} Task
 * @typedef {{routes: number[], walking: string, imbalance: string, gap: string, proof: string,
 *   links: [string, string][]}} Plan
 * @typedef {{at: number, label: string}} Tick
 * @typedef {{task: Task, before?: Task, metres: number, walk: number, wait: number}} Step
 * @typedef {{driver: number, steps: Step[], home: number, metres: number, driving: number,
 *   workload: number}} Duty
 */

/** @param {string} id */
const byId = (id) => /** @type {HTMLInputElement} */ (document.getElementById(id));

/**
 * Times are minutes unless named otherwise; `ticks` runs from coarse to fine.
 * @type {{tasks: Task[], routes: {tasks: number[], walks: number[]}[], plans: Plan[],
 *   chosen: number, speed: number, start: number, end: number, caption: string, ticks: Tick[][],
 *   roomy: boolean, legibleWidth: number}}
 */
const data = JSON.parse(byId("data").textContent ?? "");
let current = data.chosen;

/** @param {number} least @param {number} most */
const decimals = (least, most) =>
  new Intl.NumberFormat("en", { minimumFractionDigits: least, maximumFractionDigits: most }).format;
const [tenths, upToTenths] = [decimals(1, 1), decimals(0, 1)];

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

/** @returns {Duty[]} */
function duties() {
  return data.plans[current].routes.map((index, at) => {
    const { tasks, walks } = data.routes[index];
    const steps = tasks.map((position, done) => {
      const task = data.tasks[position];
      const before = done ? data.tasks[tasks[done - 1]] : undefined;
      const walk = walks[done] / data.speed;
      const wait = before ? (task.startS - before.endS) / 60 - walk : 0;
      return { task, before, metres: walks[done], walk, wait };
    });
    const metres = walks.reduce((sum, walk) => sum + walk);
    const driving = steps.reduce((sum, { task }) => sum + task.endS - task.startS, 0) / 60;
    const workload = driving + metres / data.speed;
    return { driver: at + 1, steps, home: walks[tasks.length], metres, driving, workload };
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
