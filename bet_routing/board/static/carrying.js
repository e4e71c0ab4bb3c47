// An order on its way to another place, by pointer or by keyboard. The server judges each place.
"use strict";

const PREVIEW_AFTER_MS = 90;

// Its site, where it is aimed (a lane's key, and a position or null for the best), and the label's point.
let carried = null;
let previewTimer;

// A lane's key is a truck's index, `idle-N` or `unserved`.
const laneKeys = () => [...DATA.routes.keys(), ...DATA.idle.map((_, i) => `idle-${i}`), "unserved"].map(String);
const laneOf = (key) => one(`.lane[data-lane="${key}"]`) ?? byId("unserved");
const idleOf = (key) => DATA.idle[key.replace("idle-", "")].truck;
const laneName = (key) => (key === "unserved" ? "Unserved" : DATA.routes[key]?.name ?? `Another ${idleOf(key)}`);
const truckNamed = (key) => (key === "unserved" ? null : DATA.trucks[key] ?? idleOf(key));

// The orders and reloads of a lane or a list that the carried order can go between.
const slotsIn = (holder) => all(".slot", holder).filter((slot) => slot.dataset.site !== String(carried.site));

function placeNow(site) {
  const truck = truckOf(site);
  if (truck === null) return { lane: "unserved", position: null };
  const sequence = DATA.routes[truck].stops.slice(1, -1).filter(isSlot);
  return { lane: String(truck), position: sequence.findIndex((stop) => stop.site === site) };
}

const isFixed = (site) => Boolean(blockOf(site)?.matches(".fixed"));
const samePlace = (a, b) => a?.lane === b?.lane && a?.position === b?.position;
const moveOf = (site, { lane, position }) => ({ order: DATA.ids[site], truck: truckNamed(lane), position });

function pickUp(site) {
  if (isFixed(site)) return showNews({ title: `${DATA.sites[site].id} is served or under way, so it stays` });
  if (document.body.matches(".busy, .asking")) return;
  carried = { site, aim: null, point: [0, 0], outcome: null };
  document.body.classList.add("carrying");
  all(`.order[data-site="${site}"]`).forEach((block) => block.classList.add("lifted"));
}

function clearMarks() {
  all(".aimed").forEach((holder) => holder.classList.remove("aimed"));
  all(".gap").forEach((gap) => gap.remove());
}

// Draw a line between two slots of a lane, or of the list of stops.
function markGap(holder, position) {
  const slots = slotsIn(holder);
  const [before, after, gap] = [slots[position - 1], slots[position], el("i", { className: "gap" })];
  if (holder.id === "stops") return (before ?? one(".stop", holder)).after(gap);
  const edges = [before && before.offsetLeft + before.offsetWidth, after?.offsetLeft].filter(Number.isFinite);
  gap.style.left = `${edges.length > 1 ? (edges[0] + edges[1]) / 2 : (edges[0] ?? 20) + (before ? 5 : -5)}px`;
  one(".track", holder).append(gap);
}

function drawCarried() {
  const { site, aim, point, outcome } = carried;
  const where = aim && `${laneName(aim.lane)}${aim.position === null && aim.lane in DATA.routes ? ", best place" : ""}`;
  const broken = outcome?.broken ?? [];
  const allClear = `✓ Breaks no ${DATA.violations.length ? "further " : ""}rule`;
  showTip([
    `${DATA.sites[site].id}${where ? ` → ${where}` : ""}`,
    outcome?.effect ?? DATA.orders[site].size,
    outcome && !broken.length && el("p", { className: "good" }, allClear),
    ...broken.slice(0, 3).map((text) => el("p", { className: "alarm" }, text)),
    broken.length > 3 && el("p", { className: "alarm" }, `And ${broken.length - 3} more.`),
  ], ...point);
}

// Aim at a place in `holder`, or at nothing, and soon ask what a drop there would do.
function aimAt(aim, holder) {
  if (Number.isInteger(aim?.position)) aim.position = Math.max(aim.position, all(".slot.fixed", holder).length);
  if (samePlace(aim, carried.aim) && (!holder || holder.matches(".aimed"))) return;
  Object.assign(carried, { aim, outcome: null });
  clearMarks();
  clearTimeout(previewTimer);
  showWindows(carried.site, holder);
  if (!aim) return;
  holder.classList.add("aimed");
  if (aim.position !== null) markGap(holder, aim.position);
  if (samePlace(aim, placeNow(carried.site))) return;
  previewTimer = setTimeout(async () => {
    const { outcome, faults } = await ask("preview", moveOf(carried.site, aim));
    if (carried?.aim !== aim) return;
    carried.outcome = outcome ?? { broken: faults };
    drawCarried();
  }, PREVIEW_AFTER_MS);
}

function putBack() {
  carried = null;
  clearTimeout(previewTimer);
  clearMarks();
  showWindows(null);
  byId("tip").hidden = true;
  document.body.classList.remove("carrying");
  all(".lifted").forEach((block) => block.classList.remove("lifted"));
}

function putDown() {
  const { site, aim } = carried;
  putBack();
  if (aim) moveOrder(site, aim);
}

async function moveOrder(site, aim) {
  if (samePlace(aim, placeNow(site)) || !mayForgetStops()) return;
  const state = await change("move", moveOf(site, aim));
  if (!state) return;
  await show(state, site);
  focusOrder(site);
}
