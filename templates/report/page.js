// @ts-check
// Draws the chosen plan. Users' text enters the page only as text nodes, never as markup.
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
 *   roomy: boolean}}
 */
const data = JSON.parse(byId("data").textContent ?? "");
const radios = [...byId("plans").querySelectorAll("input")];
const marks = [...byId("chart").querySelectorAll("[data-key]")];
let current = data.chosen;

/** @param {number} least @param {number} most */
const decimals = (least, most) =>
  new Intl.NumberFormat("en", { minimumFractionDigits: least, maximumFractionDigits: most }).format;
const [tenths, upToTenths] = [decimals(1, 1), decimals(0, 1)];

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

/** A minute's place along the time axis, from 0 to 1. @param {number} minute */
const share = (minute) => (minute - data.start) / (data.end - data.start);
/** @param {number} part */
const percent = (part) => `${(100 * part).toFixed(3)}%`;

/** @param {Duty} duty @param {Tick[]} ticks @param {number} pixels */
function ganttRow(duty, ticks, pixels) {
  const [middle, bar] = data.roomy ? [34, 18] : [9, 12];
  const row = svg("svg", {});
  for (const { at } of ticks) {
    row.append(svg("line", { x1: percent(share(at)), x2: percent(share(at)), y2: "100%" }));
  }
  /** @param {"drive" | "walk" | "wait"} kind @param {number} from @param {number} length @param {string} tip */
  const draw = (kind, from, length, tip) => {
    // A task of no duration must still be seen.
    const width = Math.max(share(from + length) - share(from), kind === "drive" ? 2 / pixels : 0);
    const height = { drive: bar, walk: bar / 2, wait: 2 }[kind];
    const box = { x: percent(share(from)), width: percent(width), y: middle - height / 2, height };
    if (width > 0) row.append(svg("rect", { class: kind, ...box }, svg("title", {}, tip)));
  };
  /** @param {number} from @param {number} metres @param {string} goal */
  const walk = (from, metres, goal) => {
    const time = metres / data.speed;
    draw("walk", from, time, `Walk ${upToTenths(metres)} m to ${goal}: ${duration(time)}`);
  };
  for (const step of duty.steps) {
    const arrival = step.task.startS / 60 - step.wait;
    walk(arrival - step.walk, step.metres, step.task.on);
    draw("wait", arrival, step.wait, `Wait ${duration(step.wait)}`);
  }
  walk(duty.steps[duty.steps.length - 1].task.endS / 60, duty.home, "the lounge");
  let namedUpTo = 0;
  for (const { task } of duty.steps) {
    draw("drive", task.startS / 60, (task.endS - task.startS) / 60, describe(task));
    const centre = share((task.startS + task.endS) / 120);
    const half = [...task.id].reduce((sum, c) => sum + (c > "\u2e7f" ? 5.5 : 3.2), 0);
    const [left, right] = [centre * pixels - half, centre * pixels + half];
    if (2 * half + 4 <= (share(task.endS / 60) - share(task.startS / 60)) * pixels) {
      row.append(svg("text", { class: "inside", x: percent(centre), y: middle + 3.5 }, task.id));
    } else if (data.roomy && left >= namedUpTo && right <= pixels) {
      row.append(svg("text", { class: "name", x: percent(centre), y: 20 }, task.id));
      namedUpTo = right + 2;
    }
  }
  return html("div", {}, html("span", {}, `Driver ${duty.driver}`), row);
}

function drawGantt() {
  const gantt = byId("gantt");
  gantt.classList.toggle("roomy", data.roomy);
  gantt.style.setProperty("--zoom", `${2 ** Number(byId("zoom").value)}`);
  const pixels = Math.max(gantt.clientWidth - 72, 100);
  const ticks = data.ticks.filter((set) => set.length * 52 <= pixels).pop() ?? data.ticks[0];
  const times = ticks
    .filter(({ at }) => Math.min(share(at), 1 - share(at)) * pixels > 16)
    .map(({ at, label }) => svg("text", { x: percent(share(at)), y: 15 }, label));
  gantt.replaceChildren(
    html("div", { class: "times" }, html("span", {}, data.caption), svg("svg", {}, ...times)),
    ...duties().map((duty) => ganttRow(duty, ticks, pixels)),
  );
}

/** @param {Duty[]} all */
function workloadRows(all) {
  const most = Math.max(...all.map((duty) => duty.workload));
  /** @param {string} kind @param {number} minutes */
  const part = (kind, minutes) => {
    const style = `width:${percent((0.99 * minutes) / (most || 1))}`;
    return html("i", { class: kind, style, title: duration(minutes) });
  };
  return [...all]
    .sort((a, b) => b.workload - a.workload)
    .map(({ driver, steps, metres, driving, workload }) =>
      html(
        "tr",
        {},
        cell(`${driver}`),
        ...[`${steps.length}`, tenths(metres), tenths(workload)].map(figure),
        cell(part("drive", driving), part("walk", workload - driving)),
      ),
    );
}

/** @param {Duty[]} all */
function connectionRows(all) {
  const rows = all
    .flatMap(({ driver, steps }) => steps.slice(1).map((step) => ({ driver, ...step })))
    .sort((a, b) => a.wait - b.wait)
    .slice(0, data.roomy ? Math.max(all.length, 5) : 12)
    .map(({ driver, before, task, walk, wait }) =>
      html(
        "tr",
        {},
        cell(`${driver}`),
        cell(`${before?.id} → ${task.id}`),
        ...[walk + wait, walk, wait].map((minutes) => figure(duration(minutes))),
      ),
    );
  const none = html("td", { colspan: 5, class: "note" }, "None: each driver has one task.");
  return rows.length ? rows : [html("tr", {}, none)];
}

/** @param {Duty} duty */
function routeRow({ driver, steps, home }) {
  /** @param {number} metres @param {Node | string} goal */
  const leg = (metres, goal) =>
    html(
      "span",
      { class: "leg" },
      html("span", { class: "metres" }, `${upToTenths(metres)} m`),
      goal,
    );
  const legs = steps.map(({ task, metres }) => {
    const words = [html("b", {}, task.id), `${task.on} → ${task.off}`];
    return leg(metres, html("span", { class: "stop", title: describe(task) }, ...words));
  });
  const route = html("div", {}, "Lounge", ...legs, leg(home, "Lounge"));
  return html("tr", {}, html("th", {}, `Driver ${driver}`), cell(route));
}

/** Marks the plan in the chart and the list, and scrolls the list, never the page, to it. */
function markChoice() {
  byId("chart").querySelector(".number")?.remove();
  for (const mark of marks) {
    if (mark.classList.toggle("chosen", mark.getAttribute("data-key") === `${current}`)) {
      mark.append(svg("text", { class: "number", x: 10, y: -11 }, `${current + 1}`));
      mark.parentNode?.append(mark);
    }
  }
  radios[current].checked = true;
  const list = byId("plans");
  const row = /** @type {HTMLElement} */ (radios[current].closest("tr"));
  const top = row.offsetTop - list.scrollTop;
  if (top < 2 * row.offsetHeight || top + row.offsetHeight > list.clientHeight) {
    list.scrollTop = row.offsetTop - list.clientHeight / 2;
  }
}

/** @param {number} position */
function show(position) {
  current = Math.min(Math.max(position, 0), data.plans.length - 1);
  const plan = data.plans[current];
  const texts = {
    "plan-title": `Plan ${current + 1} of ${data.plans.length}`,
    walking: `${plan.walking} m`,
    gap: plan.gap,
    imbalance: `${plan.imbalance} min²`,
    proof: plan.proof,
    command: `shuntcrew report RUN --plan ${current + 1}`,
  };
  for (const [id, text] of Object.entries(texts)) byId(id).textContent = text;
  const links = plan.links.map(([label, href]) => html("a", { href }, label));
  if (current === data.chosen) links.unshift(html("a", { href: "sheets.html" }, "Duty sheets"));
  byId("links").replaceChildren(...links);
  byId("other-sheets").hidden = current === data.chosen;
  byId("previous").ariaDisabled = `${current === 0}`;
  byId("next").ariaDisabled = `${current === data.plans.length - 1}`;
  markChoice();
  drawGantt();
  const all = duties();
  byId("workloads").replaceChildren(...workloadRows(all));
  byId("connections").replaceChildren(...connectionRows(all));
  byId("routes").replaceChildren(...all.map(routeRow));
}

/** Shows a plan, and keeps it in the address so that it can be linked. @param {number} position */
function choose(position) {
  show(position);
  history.replaceState(null, "", `#plan-${current + 1}`);
}

function showLinkedPlan() {
  const linked = /^#plan-(\d+)$/.exec(location.hash);
  show(linked ? Number(linked[1]) - 1 : current);
}

// The nearest point counts as hit, so that neither a finger nor a crowded front needs good aim.
byId("chart").addEventListener("click", (event) => {
  const distances = marks.map((mark) => {
    const box = /** @type {Element} */ (mark.querySelector(".shape")).getBoundingClientRect();
    return Math.hypot(
      box.x + box.width / 2 - event.clientX,
      box.y + box.height / 2 - event.clientY,
    );
  });
  const nearest = Math.min(...distances);
  if (nearest < 40) choose(Number(marks[distances.indexOf(nearest)].getAttribute("data-key")));
});
byId("chart").addEventListener("keydown", (event) => {
  /** @type {Record<string, number>} */
  const moves = {
    ArrowLeft: -1,
    ArrowUp: -1,
    ArrowRight: 1,
    ArrowDown: 1,
    Home: -Infinity,
    End: Infinity,
  };
  if (!(event.key in moves) || event.altKey || event.metaKey) return;
  event.preventDefault();
  choose(current + moves[event.key]);
});
radios.forEach((radio, position) => {
  // Arrow keys among radio buttons arrive as clicks too.
  radio.closest("tr")?.addEventListener("click", () => position === current || choose(position));
});
byId("previous").addEventListener("click", () => choose(current - 1));
byId("next").addEventListener("click", () => choose(current + 1));
byId("zoom").addEventListener("input", drawGantt);
addEventListener("resize", drawGantt);
addEventListener("hashchange", showLinkedPlan);

byId("plan").hidden = false;
showLinkedPlan();
