// What stands around the timeline: the summary, the problems, and the chosen truck's stops.
"use strict";

const counted = (number, noun) => `${figure(number)} ${noun}${number === 1 ? "" : "s"}`;
const truckOf = (site) => {
  const truck = DATA.routes.findIndex(({ stops }) => stops.some((stop) => stop.site === site && isOrder(stop)));
  return truck < 0 ? null : truck;
};

let pickedTab = null;

function drawSummary() {
  byId("verdict").className = DATA.planned ? DATA.tone : "none";
  one("#verdict span").textContent = DATA.tone === "good" ? "✓" : "!";
  one("#verdict b").textContent = DATA.planned ? DATA.verdict : "No plan yet.";
  byId("estimated").hidden = !DATA.estimated;
  byId("show-cautions").hidden = !DATA.cautions.length;
  byId("show-cautions").textContent = counted(DATA.cautions.length, "caution");
  one("#cautions ul").replaceChildren(...DATA.cautions.map((caution) => el("li", {}, caution)));
  byId("unreadable").replaceChildren(...(DATA.saved ? DATA.cautions : []).map((caution) => el("li", {}, caution)));
  byId("tiles").replaceChildren(...(DATA.planned ? DATA.tiles : []).map(({ label, value, unit, detail, tone }) =>
    el("div", { className: tone, title: detail }, el("dt", {}, label), el("dd", {}, el("b", {}, value), ` ${unit}`))));
  byId("map-note").textContent = byId("map-note").title = DATA.mapNote;
}

function showNews({ title, effect } = {}) {
  byId("news").textContent = byId("news").title = title ? `${title}${effect ? `: ${effect}` : ""}.` : "";
}

function drawProblems() {
  const violation = ({ truck, site, message }) => {
    const index = DATA.routes.findIndex((route) => route.truck === truck);
    const onclick = () => choose(index < 0 ? null : index, site in DATA.orders ? site : null);
    return el("li", {}, el("button", { onclick }, el("b", {}, DATA.routes[index]?.name ?? "Fleet"), ` ${message}`));
  };
  const unserved = ({ site, message }) => {
    const { id, kind } = DATA.sites[site];
    const order = el("button", { className: `order ${kind}`, tabIndex: -1, ariaLabel: `Unserved ${kind} ${id}`, data: { site } }, id);
    order.style.setProperty("--colour", activities()[kind].color);
    return el("li", {}, order, el("span", {}, `${DATA.orders[site].size}. ${message}`));
  };
  byId("broken").hidden = !DATA.violations.length;
  one("#broken h2").textContent = counted(DATA.violations.length, "broken rule");
  one("#broken ul").replaceChildren(...DATA.violations.map(violation));
  const [title, hint] = DATA.unserved.length
    ? [`${figure(DATA.unserved.length)} unserved`, "Drag onto a truck."]
    : ["Unserved", "None. Drop an order here to take it off its truck."];
  one("#unserved h2").replaceChildren(title, " ", el("small", {}, hint));
  one("#unserved ul").replaceChildren(...DATA.unserved.map(unserved));
}

function stopRow(stop, at, { id, time, window, battery, notes }) {
  const order = isOrder(stop) && DATA.orders[stop.site];
  const about = order ? [order.name, order.size].filter(Boolean).join(" · ") : "";
  const className = `stop ${marksOf(chosenTruck, stop, at)}`;
  return el(order ? "button" : "div", { className, tabIndex: -1, data: { at, ...(order && { site: stop.site }) } },
    el("small", {}, stop.mark), el("b", {}, time),
    el("span", {}, `${stop.action} `, el("b", {}, shortened(id, 18))),
    el("small", { title: about }, about), el("small", {}, window === "any time" ? "" : window), el("span", {}, battery),
    ...notes.map((note) => el("em", {}, note)));
}

function drawStops() {
  const list = byId("stops");
  if (chosenTruck === null) {
    delete list.dataset.lane;
    return list.replaceChildren(el("p", {}, "Choose a truck to see its stops."));
  }
  const { summary, lines } = DATA.routes[chosenTruck];
  list.dataset.lane = chosenTruck;
  list.replaceChildren(el("p", {}, summary), ...DATA.routes[chosenTruck].stops.map((stop, at) => stopRow(stop, at, lines[at])));
}

// The form that sends the chosen order to its best place on any truck.
function drawSend() {
  byId("send").hidden = chosenOrder === null || !DATA.planned || isFixed(chosenOrder);
  if (byId("send").hidden) return;
  one("#send label").textContent = `Move ${DATA.sites[chosenOrder].id} to`;
  byId("send-to").replaceChildren(...laneKeys().map((key) => el("option", { value: key }, laneName(key))));
  byId("send-to").value = chosenTruck ?? laneKeys()[0];
}

function drawDetail() {
  const tab = pickedTab ?? (chosenTruck === null ? "battery" : "stops");
  byId("detail-title").textContent = DATA.routes[chosenTruck]?.name ?? "All trucks";
  for (const button of all(".tab")) {
    button.ariaPressed = button.dataset.tab === tab;
    byId(button.dataset.tab).hidden = button.dataset.tab !== tab || !DATA.routes.length;
  }
  drawStops();
  drawSend();
}

function drawCharts() {
  const drawProfile = !byId("battery").hidden ? drawBattery : !byId("cargo").hidden ? drawCargo : null;
  return Promise.all([drawMap(chosenTruck).then(ringChosenOrder), drawProfile?.(chosenTruck)]);
}

function ringChosenOrder() {
  const [x, y] = (chosenOrder !== null && placeOf(chosenOrder)) || [];
  const ring = { type: "circle", xsizemode: "pixel", ysizemode: "pixel", xanchor: x, yanchor: y, x0: -12, x1: 12, y0: -12, y1: 12 };
  return x === undefined || Plotly.relayout("map", { shapes: [{ ...ring, line: { color: INK, width: 2 } }] });
}

// A label beside a point of the window, from lines of text or elements.
function showTip(lines, x, y) {
  const label = byId("tip");
  label.hidden = false;
  label.replaceChildren(...lines.filter(Boolean).map((line) => (line instanceof Node ? line : el("p", {}, line))));
  const fitsBelow = y + 26 + label.offsetHeight < innerHeight;
  label.style.left = `${Math.max(4, Math.min(x + 12, innerWidth - label.offsetWidth - 8))}px`;
  label.style.top = `${fitsBelow ? y + 26 : y - label.offsetHeight - 26}px`;
}
