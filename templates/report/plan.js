// @ts-check
// The page's data, and what the other scripts share.
// Users' text enters the page only as text nodes, never as markup.
"use strict";

/**
 * @typedef {{id: string, start: string, end: string, start_s: number, end_s: number, on: string,
 *   off: string, on_track?: string, off_track?: string, train: string}} Task
 * @typedef {{duties: number[], walking: string, imbalance: string, gap: string, longest: string,
 *   busiest: string,
 *   proof: string, notices: string[], links: [string, string][],
 *   drivers: [name: string, label: string][] | null, idle: string | null}} Plan
 * @typedef {{at: number, label: string}} Tick
 * @typedef {{begins: number, ends: number, there: number, onward: number, text: string,
 *   caption: string, place: string, from: string, until: string, length: number}} Rest
 * @typedef {{from?: Task, to?: Task, distance: number, setsOut: number, time: number,
 *   wait: number, rest?: Rest}} Walk
 * @typedef {{at: number[], times: string[], onAxis: string[], lounge: string | null,
 *   said: string[], where: string}} Signing
 * @typedef {{walking: number, onFoot: number, driving: number, workload: number,
 *   length: string, ends: string[], isLong: boolean, signing?: Signing}} Figures
 * @typedef {Figures & {driver: string, label: string, walks: Walk[], tasks: Task[]}} Duty
 */

/** @param {string} id */
const byId = (id) => /** @type {HTMLInputElement} */ (document.getElementById(id));

/**
 * Times are minutes unless named otherwise; `ticks` runs from coarse to fine.
 * A distance is in `unit`. A walk from or to `null` starts or ends at the lounge.
 * A walk with a `Rest` goes by a break room. A `Signing` has each time for signing on, then off.
 * @type {{tasks: Task[], walks: [number | null, number | null, number, number[], Rest?][],
 *   duties: (Figures & {walks: number[]})[], plans: Plan[], chosen: number, unit: string,
 *   start: number, end: number, caption: string, ticks: Tick[][], roomy: boolean,
 *   legibleWidth: number, labelWidth: number, hasBreaks: boolean,
 *   sheets: {name: string, run: string, night: string | null, people: string[], hasTrains: boolean,
 *     speed: string, tight: number, tooLong: string}}}
 */
const data = JSON.parse(byId("data").textContent ?? "");
let current = data.chosen;

/** @param {number} least @param {number} most */
const decimals = (least, most) => {
  const { format } = new Intl.NumberFormat("en", { minimumFractionDigits: least, maximumFractionDigits: most });
  // Halves round up, as in the rest of the page, whatever their last binary digit.
  return (/** @type {number} */ value) => format(value + Math.sign(value) * 1e-9);
};
const [tenths, upToTenths] = [decimals(1, 1), decimals(0, 1)];

/** @param {number} distance */
const amount = (distance) => `${upToTenths(distance)} ${data.unit}`;

/** @param {number} part */
const percent = (part) => `${(100 * part).toFixed(3)}%`;

/** @param {number} minutes */
function duration(minutes) {
  const seconds = Math.round(minutes * 60);
  if (minutes > 0 && seconds === 0) return "under 1 s";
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

/** The shown plan's duties, with their walks and tasks looked up. @returns {Duty[]} */
function duties() {
  return data.plans[current].duties.map((index, at) => {
    const walks = data.duties[index].walks.map((walk) => {
      const [from, to, distance, [setsOut, time, wait], rest] = data.walks[walk];
      return { from: data.tasks[from ?? -1], to: data.tasks[to ?? -1], distance, setsOut, time, wait, rest };
    });
    const [driver, label] = data.plans[current].drivers?.[at] ?? [`${at + 1}`, `Driver ${at + 1}`];
    return { ...data.duties[index], driver, label, walks, tasks: walks.flatMap(({ to }) => to ?? []) };
  });
}

/** @param {Task} task */
function describe(task) {
  /** @param {string} point @param {string} [track] */
  const place = (point, track) => (track ? `${point} (track ${track})` : point);
  return [
    `Task ${task.id}${task.train && `, train ${task.train}`}`,
    `${task.start}: get on at ${place(task.on, task.on_track)}`,
    `${task.end}: get off at ${place(task.off, task.off_track)}`,
  ].join("\n");
}
