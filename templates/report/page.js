// @ts-check
// Choosing a plan, and its tables.

const radios = [...byId("plans").querySelectorAll("input")];
const marks = [...byId("chart").querySelectorAll("[data-key]")];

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
    .map(({ driver, tasks, walking, onFoot, driving, workload, length }) =>
      html(
        "tr",
        {},
        cell(driver),
        ...[`${tasks.length}`, tenths(walking), tenths(workload), length].map(figure),
        cell(part("drive", driving), part("walk", onFoot)),
      ),
    );
}

/** @param {Duty} duty */
function dutyRow({ driver, signing, length, walks }) {
  const breaks = walks.flatMap(({ from, rest }) => (rest ? html("div", {}, `${rest.text}, after task ${from?.id}`) : []));
  const last = html("td", { class: "breaks" }, ...(breaks.length ? breaks : [html("span", { class: "note" }, "None is due")]));
  const times = [...(signing?.times ?? []), length].map(figure);
  const lounge = signing?.lounge ? [cell(signing.lounge)] : [];
  return html("tr", {}, cell(driver), ...lounge, ...times, ...(data.hasBreaks ? [last] : []));
}

/** @param {Duty[]} all */
function connectionRows(all) {
  const rows = all
    .flatMap(({ driver, walks }) => walks.slice(1, -1).map((walk) => ({ driver, ...walk })))
    .filter(({ rest }) => !rest)
    .sort((a, b) => a.wait - b.wait)
    .slice(0, data.roomy ? Math.max(all.length, 5) : 12)
    .map(({ driver, from, to, time, wait }) =>
      html(
        "tr",
        {},
        cell(driver),
        cell(`${from?.id} → ${to?.id}`),
        ...[time + wait, time, wait].map((minutes) => figure(duration(minutes))),
      ),
    );
  const why = all.some(({ tasks }) => tasks.length > 1) ? "each connection has a break" : "each driver has one task";
  const none = html("td", { colspan: 5, class: "note" }, `None: ${why}.`);
  return rows.length ? rows : [html("tr", {}, none)];
}

/** @param {Duty} duty */
function routeRow({ label, walks }) {
  /** @param {Task} task */
  const stop = (task) =>
    html("span", { class: "stop", title: describe(task) }, html("b", {}, task.id), `${task.on} → ${task.off}`);
  /** @param {number} distance @param {Node | string} end */
  const leg = (distance, end) => html("span", { class: "leg" }, html("span", { class: "metres" }, amount(distance)), end);
  const legs = walks.flatMap(({ to, distance, rest }) => {
    const end = to ? stop(to) : "Lounge";
    if (!rest) return leg(distance, end);
    const room = html("span", { class: "stop rest", title: rest.text }, html("em", {}, "Break"), rest.place);
    return [leg(rest.there, room), leg(rest.onward, end)];
  });
  const route = html("div", {}, "Lounge", ...legs);
  return html("tr", {}, html("th", {}, label), cell(route));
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
    "plan-title": `Plan ${current + 1}${data.plans.length > 1 ? ` of ${data.plans.length}` : ""}`,
    walking: plan.walking,
    longest: plan.longest,
    gap: plan.gap,
    busiest: plan.busiest,
    imbalance: `${plan.imbalance} min²`,
    proof: plan.proof,
  };
  for (const [id, text] of Object.entries(texts)) byId(id).textContent = text;
  const notices = plan.notices.map((text) => html("p", { class: "notice" }, text));
  byId("notices").replaceChildren(...notices);
  const links = plan.links.map(([label, href]) => html("a", { href }, label));
  byId("links").replaceChildren(...links);
  byId("previous").ariaDisabled = `${current === 0}`;
  byId("next").ariaDisabled = `${current === data.plans.length - 1}`;
  markChoice();
  drawGantt();
  const all = duties();
  byId("duties")?.replaceChildren(...all.map(dutyRow));
  byId("idle")?.replaceChildren(plan.idle ?? "");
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
  if (!byId("sheets").hidden) showSheets(false);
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
byId("zoom").addEventListener("input", () => drawGantt());
addEventListener("resize", () => drawGantt(matchMedia("print").matches));
addEventListener("beforeprint", () => drawGantt(true));
addEventListener("afterprint", () => drawGantt());
addEventListener("hashchange", showLinkedPlan);

byId("plan").hidden = false;
// A long night opens zoomed in, since its tasks would be hairlines.
const shortfall = data.legibleWidth / (byId("gantt").clientWidth - LABEL_WIDTH);
if (shortfall > 1.5) byId("zoom").value = `${Math.log2(shortfall)}`;
showLinkedPlan();
