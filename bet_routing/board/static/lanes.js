// The timeline: a lane for each truck, with its orders to drag and its battery beneath them.
"use strict";

const HEAD_PX = 176; // of the trucks' names; lanes.css has the same
const LETTER_PX = 6.6;

let stretch = 1;

// A stop of a replanned day's past is `unlisted` if the day no longer has its order.
const isOrder = ({ kind, unlisted }) => kind in SYMBOLS && unlisted === undefined;
const isSlot = (stop) => isOrder(stop) || (isReload(stop) && stop.unlisted === undefined);
const marksOf = (truck, stop, at) => [
  isOrder(stop) && "order", isSlot(stop) && "slot", stop.broken && "broken", at < DATA.routes[truck].fixedStops && "fixed",
].filter(Boolean).join(" ");
const isRoomy = () => DATA.routes.length <= 7; // then each order has a caption above it
const trackPx = () => (byId("scroller").clientWidth - HEAD_PX) * stretch;

// How far along the track a time lies, in percent.
function along(time) {
  const { start, end } = DATA.clock;
  const slack = (end - start) / 32;
  return (100 * (time - start + slack)) / (end - start + 2 * slack);
}

const spanPx = (from, to, widthPx) => ((along(to) - along(from)) / 100) * widthPx;

function placed(element, from, to = from) {
  element.style.left = `${along(from)}%`;
  if (to > from) element.style.width = `${along(to) - along(from)}%`;
  return element;
}

// An order shows its id where that fits, or else, in lighter type, the number of its stop.
function orderBlock(stop, at, from, to, widthPx) {
  const { id } = DATA.sites[stop.site];
  const fits = (text) => text.length * LETTER_PX <= spanPx(from, to, widthPx) - 2;
  const label = fits(id) && !isRoomy() ? id : fits(stop.mark) && el("small", {}, stop.mark);
  return el("button", { tabIndex: -1, ariaLabel: stop.tip.join(". "), data: { site: stop.site, at } }, label);
}

function blocksOf(truck, looks, widthPx) {
  const { stops } = DATA.routes[truck];
  return stops.slice(1).flatMap((stop, i) => spansOf(stops[i], stop).filter(([name]) => name in looks).map(([name, from, to]) => {
    const { color, width, edge } = looks[name];
    const isStay = name in SYMBOLS || name === "reloading";
    const block = isStay && isOrder(stop) ? orderBlock(stop, i + 1, from, to, widthPx) : el("i", { data: { at: i + 1 } });
    if (isStay) block.className = `${name} ${marksOf(truck, stop, i + 1)}`;
    block.style.cssText = `--colour: ${color}; --share: ${width}; --edge: ${edge ?? color}`;
    return placed(block, from, to);
  }));
}

// Each order's id, where there is room for it before the next, and as much of its name as fits.
function captionsOf({ stops }, widthPx) {
  const orders = stops.filter(isOrder);
  return orders.flatMap(({ site, start }, i) => {
    const [{ id }, until] = [DATA.sites[site], orders[i + 1]?.start ?? DATA.clock.end];
    const spare = (spanPx(start, until, widthPx) - 3) / LETTER_PX - id.length;
    const caption = el("small", { className: "caption" }, el("b", {}, id), spare > 6 && ` ${DATA.orders[site].name}`);
    return spare < 0 ? [] : [placed(caption, start, until)];
  });
}

function svg(tag, attributes, ...children) {
  const element = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  element.append(...children);
  return element;
}

function batteryBand({ stops, reservePct }) {
  const levels = stops.flatMap(({ arrive, start, done, leave, charging, arrivalPct, leavingPct }) => [
    [arrive, arrivalPct], [start, arrivalPct], [charging ? done : start, leavingPct], [leave, leavingPct],
  ]).slice(3);
  const line = levels.map(([time, pct]) => `${along(time)},${100 - Math.max(pct, 0)}`).join(" ");
  const [x1, x2, y] = [along(levels[0][0]), along(levels.at(-1)[0]), 100 - reservePct];
  const isShort = stops.some(({ arrivalPct }) => arrivalPct < reservePct - 0.001);
  return svg("svg", { viewBox: "0 0 100 100", preserveAspectRatio: "none", class: isShort ? "short" : "", "aria-hidden": true },
    svg("polygon", { points: `${x1},100 ${line} ${x2},100` }),
    svg("polyline", { points: line }),
    svg("line", { x1, x2, y1: y, y2: y }));
}

function laneHead(truck) {
  const { name, fullPct, lowest, broken, outOfService } = DATA.routes[truck];
  const keep = el("input", { type: "checkbox", checked: kept.has(DATA.trucks[truck]), ariaLabel: `Keep ${name}` });
  keep.onchange = () => setKept(truck, keep.checked);
  const head = el("div", { className: "head" },
    el("button", { className: "name", title: name, onclick: () => choose(truck === chosenTruck ? null : truck) },
      el("span", {}, name), broken && el("b", { className: "flag", title: "Breaks a rule" }, "!")),
    !outOfService && el("label", { title: "Improve leaves this route as it is" }, keep, "Keep"),
    outOfService ? el("small", { className: "alarm" }, "Out of service") : el("small", {},
      el("span", { className: fullPct > 100 ? "alarm" : "", title: "At its fullest" }, `${fullPct}% full`),
      el("span", { className: "lowest", title: "Lowest battery", style: `--level: ${lowest}` }, lowest)));
  head.style.borderLeft = `5px ${isDashed(truck) ? "dotted" : "solid"} ${colourOf(truck)}`;
  return head;
}

function lane(truck, looks, widthPx) {
  const route = DATA.routes[truck];
  const shiftEnd = route.shiftEnd !== null && along(route.shiftEnd) < 100 && placed(el("u"), route.shiftEnd);
  const crosses = route.stops.filter(({ late }) => late).map(({ start }) => placed(el("b", { className: "late" }, "✖"), start));
  return el("div", { className: "lane", data: { lane: truck } }, laneHead(truck),
    el("div", { className: "track" }, batteryBand(route), shiftEnd,
      ...(isRoomy() ? captionsOf(route, widthPx) : []), ...blocksOf(truck, looks, widthPx), ...crosses));
}

function idleLane({ truck, left }, i) {
  const name = el("span", { className: "name" }, el("span", {}, `+ ${truck}`));
  return el("div", { className: "lane idle", data: { lane: `idle-${i}` } },
    el("div", { className: "head" }, name, el("small", {}, left === null ? "" : `${left} idle`)),
    el("div", { className: "track" }, "Drop an order here to send out another truck"));
}

function drawTimeline() {
  const [looks, widthPx, { ticks }] = [activities(), trackPx(), DATA.clock];
  const shown = ticks.filter(([time]) => along(time) < 98.5 && !(DATA.now && Math.abs(spanPx(time, DATA.now[0], widthPx)) < 46));
  const { style } = byId("scroller");
  style.setProperty("--stretch", stretch);
  style.setProperty("--first-tick", `${(along(ticks[0][0]) / 100) * widthPx}px`);
  style.setProperty("--tick", `${spanPx(ticks[0][0], ticks[1][0], widthPx)}px`);
  style.setProperty("--past", DATA.now ? `${along(DATA.now[0])}%` : "0%");
  byId("lanes").classList.toggle("roomy", isRoomy());
  byId("clock").replaceChildren(el("div", { className: "head" }),
    el("div", { className: "track" }, ...shown.map(([time, text]) => placed(el("span", {}, text), time)),
      DATA.now && placed(el("span", { className: "now" }, DATA.now[1]), DATA.now[0])));
  byId("lanes").replaceChildren(...DATA.routes.map((_, truck) => lane(truck, looks, widthPx)), ...DATA.idle.map(idleLane));
  byId("narrow").disabled = stretch === 1;
  byId("widen").disabled = stretch === 8;
  writeTimelineKey();
}

// Shade the times at which an order may start, in one lane.
function showWindows(site, laneElement) {
  all(".window").forEach((band) => band.remove());
  const { start, end } = DATA.clock;
  const bands = (DATA.orders[site]?.windows ?? []).filter((ends) => ends.some((time) => time !== null))
    .map(([opens, closes]) => placed(el("i", { className: "window" }), Math.max(opens ?? start, start), Math.min(closes ?? end, end)));
  if (laneElement) one(".track", laneElement)?.prepend(...bands);
}
