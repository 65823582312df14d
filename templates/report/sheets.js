// @ts-check
// The shown plan's duty sheets. They say what sheets.html says of the run's own plan, word for word.

const whole = decimals(0, 0);

/** @param {number} value */
const exact = (value) => `${decimals(0, 2)(value)} ${data.unit}`;

/** @param {number} minutes */
const hours = (minutes) =>
  minutes < 60 ? `${minutes} min` : `${Math.floor(minutes / 60)} h ${`${minutes % 60}`.padStart(2, "0")} min`;

/** @param {number} number @param {string} noun */
const counted = (number, noun) => `${number} ${noun}${number === 1 ? "" : "s"}`;

/** @param {string} heading @param {string} kind @param {(Node | string)[]} children */
const headed = (heading, kind, ...children) => html("td", { class: kind, "data-heading": heading }, ...children);

/** @param {number} distance @param {number} minutes */
const walkCell = (distance, minutes) =>
  data.unit === "m"
    ? headed("Then walk", "num", `${whole(distance)} m `, html("small", {}, `(${duration(minutes)})`))
    : headed("Then walk", "num", exact(distance));

/** A task and the way on from it; with a break, a second row. @param {Walk} walk */
function sheetRows({ from, to, distance, setsOut, time, wait, rest }) {
  if (!from) return [];
  /** @param {string} heading @param {string} point @param {string} [track] */
  const place = (heading, point, track) =>
    headed(heading, "", point, ...(track && track !== point ? [" ", html("span", { class: "track" }, `(track ${track})`)] : []));
  const task = [
    html("th", { "data-heading": "Task" }, from.id),
    ...(data.sheets.hasTrains ? [headed("Train", "", from.train)] : []),
    headed("Start", "time", from.start),
    place("Get on at", from.on, from.on_track),
    headed("End", "time", from.end),
    place("Get off at", from.off, from.off_track),
  ];
  /** @param {Node | string} then */
  const ending = (then) => [headed("Then wait", "num", then), html("td", { class: "done" })];
  const isTight = wait < data.sheets.tight && !rest;
  const then = !to ? "lounge" : isTight ? html("span", { class: "tight" }, duration(wait)) : `${Math.floor(wait)} min`;
  if (!rest) return [html("tr", {}, ...task, walkCell(distance, time), ...ending(then))];
  const pause = [
    html("td", { class: "what", colspan: data.sheets.hasTrains ? 2 : 1 }, "Break"),
    headed("Start", "time", rest.from),
    headed("Where", "", rest.place),
    headed("End", "time", rest.until),
    headed("Length", "", `lasts ${hours(rest.length)}`),
  ];
  const there = rest.begins - setsOut;
  return [
    html("tr", {}, ...task, walkCell(rest.there, there), ...ending("break")),
    html("tr", { class: "break" }, ...pause, walkCell(rest.onward, time - there), ...ending(then)),
  ];
}

/** The sentences on leaving the lounge and on coming back. @param {Duty} duty */
function loungeLines({ ends: [leaves, returns], signing, walks, length }) {
  /** @param {string} text */
  const b = (text) => html("b", {}, text);
  const [on, off] = signing?.said ?? [];
  const out = signing
    ? [`Sign on in the lounge${signing.where} by `, b(on), ". Leave ", ...(on === leaves ? ["at once"] : ["by ", b(leaves)])]
    : ["Leave the lounge by ", b(leaves)];
  const back = !signing
    ? ["You are back in the lounge by ", b(returns)]
    : returns === off
      ? ["You are back in the lounge and sign off at ", b(returns)]
      : ["You are back in the lounge at ", b(returns), ", and sign off at ", b(off)];
  return [
    html("p", { class: "lounge" }, ...out, ` and walk ${exact(walks[0].distance)} to your first task.`),
    html("p", { class: "lounge" }, ...back, ". The duty lasts ", b(length), "."),
  ];
}

/** @param {Duty} duty */
function sheetNotes({ tasks, walks, driving, onFoot, walking, workload }) {
  const breaks = walks.flatMap(({ rest }) => rest?.length ?? []);
  const pace = data.unit === "m" ? ` (${exact(walking)} at ${data.sheets.speed})` : "";
  const rested = breaks.length ? ` ${counted(breaks.length, "break")}: ${hours(breaks.reduce((a, b) => a + b))}.` : "";
  const isTight = walks.slice(1, -1).some(({ wait, rest }) => !rest && wait < data.sheets.tight);
  return [
    `${counted(tasks.length, "task")}: ${duration(driving)} driving and ${duration(onFoot)} walking${pace}, a workload of ${duration(workload)}.${rested}`,
    ...(breaks.length ? ["A break ends when you must set out for the next task."] : []),
    ...(isTight ? [`A boxed wait is under ${duration(data.sheets.tight)}: go straight on to the next task.`] : []),
  ].map((text) => html("p", { class: "note" }, text));
}

/** @param {Duty} duty @param {number} at @param {Duty[]} all */
function sheet(duty, at, all) {
  const { name, night, run, people, hasTrains, tooLong } = data.sheets;
  const rows = duty.walks.flatMap(sheetRows);
  // A date with a time takes two lines.
  const lines = rows.length * (duty.tasks[0].start.length > 10 ? 2 : 1);
  const headings = [
    ...["Task", ...(hasTrains ? ["Train"] : []), "Start", "Get on at", "End", "Get off at"].map((text) => html("th", {}, text)),
    ...["Then walk", "Then wait", "Done"].map((text) => html("th", { class: "num" }, text)),
  ];
  const running = lines > 35 ? [html("tr", { class: "running" }, html("th", { colspan: 9 }, duty.label))] : [];
  const table = html("table", {}, html("thead", {}, ...running, html("tr", {}, ...headings)), html("tbody", {}, ...rows));
  const source = [`${name}, plan ${current + 1}`, ...(night ? [night] : []), `run ${run}`, `sheet ${at + 1} of ${all.length}`];
  const [out, back] = loungeLines(duty);
  return html(
    "section",
    { class: `sheet${night ? " dated" : ""}${lines > 18 ? " long" : ""}`, style: `--fit: ${Math.min(Math.max(35 / lines, 0.7), 1)}` },
    html("header", {}, html("h2", {}, duty.label), ...(people.includes(duty.driver) ? [] : [html("span", { class: "name" }, "Name")])),
    html("p", { class: "note" }, source.join(" · ")),
    out,
    html("div", { class: "scroll" }, table),
    back,
    ...(duty.isLong ? [html("p", { class: "notice" }, tooLong)] : []),
    ...sheetNotes(duty),
  );
}

/** Puts the sheets in the place of the report, or the report back. @param {boolean} shown */
function showSheets(shown) {
  byId("sheet-list").replaceChildren(...(shown ? duties().map(sheet) : []));
  byId("sheets").hidden = !shown;
  if (shown) scrollTo(0, 0);
  byId(shown ? "close-sheets" : "open-sheets").focus();
}

byId("open-sheets").addEventListener("click", () => showSheets(true));
byId("print-sheets").addEventListener("click", () => print());
byId("close-sheets").addEventListener("click", () => {
  showSheets(false);
  drawGantt();
});
