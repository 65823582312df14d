// @ts-check
// The chosen plan's Gantt chart.

// The driver's name on the left, and the duty's length on the right.
const LABEL_WIDTH = data.labelWidth + 80;
const PAPER_WIDTH = 680;

/** A minute's place along the time axis, from 0 to 1. @param {number} minute */
const share = (minute) => (minute - data.start) / (data.end - data.start);

/** Half the pixels that a small text takes. @param {string} text */
const halfWidth = (text) => [...text].reduce((sum, c) => sum + (c > "\u2e7f" ? 5.5 : 3.2), 0);

/** @param {Duty} duty @param {Tick[]} ticks @param {number} pixels */
function ganttRow(duty, ticks, pixels) {
  const [middle, bar] = data.roomy ? [34, 18] : [9, 12];
  const row = svg("svg", {});
  for (const { at } of ticks) {
    row.append(svg("line", { x1: percent(share(at)), x2: percent(share(at)), y2: "100%" }));
  }
  /** @param {"drive" | "walk" | "wait" | "rest" | "sign"} kind @param {number} from @param {number} length @param {string} tip */
  const draw = (kind, from, length, tip) => {
    // A task of no duration must still be seen.
    const width = Math.max(share(from + length) - share(from), kind === "drive" ? 2 / pixels : 0);
    const height = { drive: bar, rest: bar, walk: bar / 2, sign: bar / 2, wait: 2 }[kind];
    const box = { x: percent(share(from)), width: percent(width), y: middle - height / 2, height };
    if (width > 0) row.append(svg("rect", { class: kind, ...box }, svg("title", {}, tip)));
  };
  /** @param {number} from @param {number} time @param {number} distance @param {string} where */
  const walk = (from, time, distance, where) => {
    const tip = `Walk ${amount(distance)} to ${where}`;
    draw("walk", from, time, data.unit === "m" ? `${tip}: ${duration(time)}` : tip);
  };
  let [arrives, captionedUpTo] = [0, 0];
  for (const { to, distance, setsOut, time, wait, rest } of duty.walks) {
    arrives = setsOut + time + (rest ? rest.ends - rest.begins : 0);
    const where = to?.on ?? "the lounge";
    if (rest) {
      walk(setsOut, rest.begins - setsOut, rest.there, "the break");
      draw("rest", rest.begins, rest.ends - rest.begins, `Break: ${rest.text}`);
      walk(rest.ends, arrives - rest.ends, rest.onward, where);
      // A caption with no room is left out: the table of duties has it too.
      const [centre, half] = [share((rest.begins + rest.ends) / 2), 0.9 * halfWidth(rest.caption)];
      if (centre * pixels - half >= captionedUpTo) {
        row.append(svg("text", { class: "caption", x: percent(centre), y: middle + bar / 2 + 11 }, rest.caption));
        captionedUpTo = centre * pixels + half;
      }
    } else {
      walk(setsOut, time, distance, where);
    }
    draw("wait", arrives, wait, `Wait ${duration(wait)}`);
  }
  if (duty.signing) {
    const { at, times, onAxis } = duty.signing;
    draw("sign", at[0], duty.walks[0].setsOut - at[0], `Sign on: ${times[0]}`);
    draw("sign", arrives, at[1] - arrives, `Sign off: ${times[1]}`);
    ["on", "off"].forEach((end, side) => {
      const place = { x: percent(share(at[side])), dx: side ? 3 : -3, y: middle + 3.5 };
      row.append(svg("text", { class: end, ...place }, onAxis[side]));
    });
  }
  let namedUpTo = 0;
  for (const task of duty.tasks) {
    draw("drive", task.start_s / 60, (task.end_s - task.start_s) / 60, describe(task));
    const centre = share((task.start_s + task.end_s) / 120);
    const half = halfWidth(task.id);
    const [left, right] = [centre * pixels - half, centre * pixels + half];
    if (2 * half + 4 <= (share(task.end_s / 60) - share(task.start_s / 60)) * pixels) {
      row.append(svg("text", { class: "inside", x: percent(centre), y: middle + 3.5 }, task.id));
    } else if (data.roomy && left >= namedUpTo && right <= pixels) {
      row.append(svg("text", { class: "name", x: percent(centre), y: 20 }, task.id));
      namedUpTo = right + 5;
    }
  }
  const length = html("span", { class: "length" }, duty.length);
  return html("div", {}, html("span", { title: duty.label }, duty.label), row, length);
}

/** @param {boolean} [paper] lays the chart out for the width of a printed page */
function drawGantt(paper) {
  const gantt = byId("gantt");
  gantt.classList.toggle("roomy", data.roomy);
  gantt.classList.toggle("captioned", data.hasBreaks);
  gantt.style.setProperty("--label", `${data.labelWidth}px`);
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
