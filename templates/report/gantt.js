// @ts-check
// The chosen plan's Gantt chart.

// The driver's name on the left, and the duty's length on the right.
const LABEL_WIDTH = 72 + 80;
const PAPER_WIDTH = 680;

/** A minute's place along the time axis, from 0 to 1. @param {number} minute */
const share = (minute) => (minute - data.start) / (data.end - data.start);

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
  for (const { to, distance, setsOut, time, wait } of duty.walks) {
    const tip = `Walk ${amount(distance)} to ${to?.on ?? "the lounge"}`;
    draw("walk", setsOut, time, data.unit === "m" ? `${tip}: ${duration(time)}` : tip);
    draw("wait", setsOut + time, wait, `Wait ${duration(wait)}`);
  }
  let namedUpTo = 0;
  for (const task of duty.tasks) {
    draw("drive", task.start_s / 60, (task.end_s - task.start_s) / 60, describe(task));
    const centre = share((task.start_s + task.end_s) / 120);
    const half = [...task.id].reduce((sum, c) => sum + (c > "\u2e7f" ? 5.5 : 3.2), 0);
    const [left, right] = [centre * pixels - half, centre * pixels + half];
    if (2 * half + 4 <= (share(task.end_s / 60) - share(task.start_s / 60)) * pixels) {
      row.append(svg("text", { class: "inside", x: percent(centre), y: middle + 3.5 }, task.id));
    } else if (data.roomy && left >= namedUpTo && right <= pixels) {
      row.append(svg("text", { class: "name", x: percent(centre), y: 20 }, task.id));
      namedUpTo = right + 5;
    }
  }
  const length = html("span", { class: "length" }, duty.length);
  return html("div", {}, html("span", {}, `Driver ${duty.driver}`), row, length);
}

/** @param {boolean} [paper] lays the chart out for the width of a printed page */
function drawGantt(paper) {
  const gantt = byId("gantt");
  gantt.classList.toggle("roomy", data.roomy);
  gantt.style.setProperty("--zoom", `${2 ** Number(byId("zoom").value)}`);
  const pixels = (paper ? PAPER_WIDTH : gantt.clientWidth) - LABEL_WIDTH;
  const ticks = data.ticks.filter((set) => set.length * 60 <= pixels).pop() ?? data.ticks[0];
  const times = ticks
    .filter(({ at }) => Math.min(share(at), 1 - share(at)) * pixels > 16)
    .map(({ at, label }) => svg("text", { x: percent(share(at)), y: 15 }, label));
  const [caption, length] = [html("span", {}, data.caption), html("span", { class: "length" }, "Duty")];
  gantt.replaceChildren(
    html("div", { class: "times" }, caption, svg("svg", {}, ...times), length),
    ...duties().map((duty) => ganttRow(duty, ticks, pixels)),
  );
}
