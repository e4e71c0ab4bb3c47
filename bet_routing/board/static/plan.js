// The plan's screen: the chosen truck and order, and drawing whatever the server last said.
"use strict";

let chosenTruck = null;
let chosenOrder = null;

const nextFrame = () => new Promise((resolve) => requestAnimationFrame(() => setTimeout(resolve)));

function markChoice() {
  all(".chosen").forEach((element) => element.classList.remove("chosen"));
  all(`.lane[data-lane="${chosenTruck}"], .order[data-site="${chosenOrder}"]`).forEach((element) => element.classList.add("chosen"));
  makeTabStop(blockOf(chosenOrder) ?? one("#work .order"));
  one("#stops .chosen")?.scrollIntoView({ block: "nearest" });
}

async function choose(truck, order = null) {
  const isAnother = truck !== chosenTruck;
  [chosenTruck, chosenOrder] = [truck, order];
  drawDetail();
  markChoice();
  (blockOf(order) ?? one(".lane.chosen .head"))?.scrollIntoView({ block: "nearest", inline: "nearest" });
  if (isAnother) fitMap(truck);
  await drawCharts();
}

// The lanes come first, as they are what the dispatcher is looking at.
function draw() {
  document.body.classList.toggle("unplanned", !DATA.planned);
  byId("unplanned").hidden = DATA.planned;
  drawSummary();
  drawButtons();
  drawChanges();
  drawProblems();
  drawTimeline();
  drawDetail();
  markChoice();
}

// Show a new state. The choice follows the order that was `moved`, or else stays as it was.
function show(state, moved = null) {
  const [truckName, orderId, wasPlanned] = [DATA.trucks[chosenTruck], DATA.ids[moved ?? chosenOrder], DATA.planned];
  putBack();
  Object.assign(DATA, state);
  PAGE.stamp = state.stamp;
  const [truck, order] = [DATA.trucks.indexOf(truckName), DATA.ids.indexOf(orderId)];
  chosenOrder = order in DATA.orders ? order : null;
  chosenTruck = (chosenOrder === null ? null : truckOf(order)) ?? (truck < 0 ? null : truck);
  if (state.outcome) showNews(state.outcome);
  draw();
  if (!wasPlanned || DATA.trucks[chosenTruck] !== truckName) fitMap(chosenTruck);
  nextFrame().then(drawCharts).then(getShapes);
}

async function reload(outcome) {
  const before = asked;
  const state = await ask("state");
  if (state.faults) location.assign("./");
  else if (asked === before) show({ ...state, outcome });
}

// Lines along the roads come after the rest, as a service may be slow to give them.
async function getShapes() {
  if (DATA.estimated || !DATA.routes.length || !(await ask("shapes", {})).changed) return;
  const { stamp, map, mapNote } = await ask("state");
  if (stamp !== PAGE.stamp) return;
  Object.assign(DATA, { map, mapNote });
  drawSummary();
  drawCharts();
}

function wireCharts() {
  wireMap(() => chosenTruck);
  byId("map").on("plotly_click", ({ points: [{ x, y, customdata: truck }] }) => {
    const isHere = (site) => placeOf(site)?.[0] === x && placeOf(site)[1] === y && truckOf(site) === (truck ?? null);
    const site = Object.keys(DATA.orders).map(Number).find(isHere);
    // Later, as plotly is still handling the click on the chart that this redraws.
    setTimeout(() => choose(truck ?? null, site ?? null));
  });
  let timer;
  addEventListener("resize", () => {
    clearTimeout(timer);
    timer = setTimeout(() => show({ ...DATA, outcome: null }), 150);
  });
}

const lookNow = watch({
  onEnded: (job) => reload(job.outcome).then(() => afterReplanning(job)),
  onChanged: () => reload({ title: "Changed in another tab or by another program" }),
});

wireActions();
wireReplanning();
wirePointer();
wireKeyboard();
draw();
fitMap(null);
drawCharts().then(() => {
  wireCharts();
  PAGE.drawn = "";
  getShapes();
});
