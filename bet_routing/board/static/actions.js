// The buttons: undoing, planning, finding and printing.
"use strict";

// The names of the trucks to keep. They last as long as the tab.
const kept = new Set(JSON.parse(sessionStorage.kept ?? "[]"));
const keptNow = () => DATA.trucks.filter((name) => kept.has(name));

function setKept(truck, isKept) {
  kept[isKept ? "add" : "delete"](DATA.trucks[truck]);
  sessionStorage.kept = JSON.stringify([...kept]);
  drawButtons();
}

function drawButtons() {
  for (const name of ["undo", "redo"]) {
    byId(name).disabled = DATA[name] === null;
    byId(name).title = DATA[name] ? `${byId(name).textContent} ${DATA[name]}` : "";
  }
  all(".needs-plan, .split button").forEach((button) => (button.disabled = !DATA.planned));
  byId("improve").textContent = keptNow().length ? `Improve all but ${keptNow().length}` : "Improve";
}

// Saving the plan drops the stops that the orders no longer list, and only replanning needs them.
const mayForgetStops = () => !DATA.lostStops || confirm("The plan has stops that the orders no longer list. "
  + "If trucks have left, replan first, or the driving and the goods of those stops are forgotten. Go on without replanning?");

// Start a run of the solver, and return whether it did start.
async function run(address, request) {
  one(":popover-open")?.hidePopover();
  if (request.afresh && DATA.now && !confirm("This forgets what the trucks have done so far. Plan afresh?")) return false;
  if (address === "solve" && !DATA.now && !mayForgetStops()) return false;
  if (!(await change(address, { keep: keptNow(), ...request }))) return false;
  showNews();
  lookNow();
  return true;
}

// Each press of Enter goes on to the next truck or order that fits.
function find(text) {
  const fits = (...texts) => texts.some((each) => each.toLowerCase().includes(text));
  const truck = DATA.routes.findIndex(({ name }) => name.toLowerCase() === text);
  if (truck >= 0) return choose(truck);
  const sites = Object.keys(DATA.orders).map(Number).filter((site) => fits(DATA.sites[site].id, DATA.orders[site].name));
  sites.sort((a, b) => DATA.sites[a].id.length - DATA.sites[b].id.length);
  const site = sites[(sites.indexOf(chosenOrder) + 1) % sites.length];
  if (site === undefined) return showNews({ title: "No order or truck fits that" });
  showNews({ title: `Found ${counted(sites.length, "order")}`, effect: sites[1] && "Enter shows the next" });
  return choose(truckOf(site), site).then(() => sites.length === 1 && focusOrder(site));
}

// The sheets are the report's own, which is loaded out of sight and told to print them.
function printSheets() {
  const doubt = DATA.violations.length ? `The plan has ${counted(DATA.violations.length, "broken rule")}.` : "";
  if (doubt && !confirm(`${doubt} Print the sheets all the same?`)) return;
  one("#sheets-frame")?.remove();
  showNews({ title: "Making the sheets" });
  const frame = el("iframe", { id: "sheets-frame", src: "files/report.html", title: "Driver sheets", tabIndex: -1 });
  frame.onload = () => {
    const button = frame.contentDocument?.getElementById("print-sheets");
    showNews();
    if (button) button.click();
    else showFaults(["There are no sheets to print. Open the full report, under Files, to see why."]);
  };
  document.body.append(frame);
}

function wireActions() {
  for (const name of ["undo", "redo"]) {
    byId(name).onclick = async () => {
      const state = !asking && await change(name);
      if (state) show(state);
    };
  }
  byId("plan").onclick = () => run("solve", { afresh: true });
  byId("improve").onclick = () => run("solve", { afresh: false });
  for (const button of all("#runs button")) {
    button.onclick = () => run("solve", { afresh: "afresh" in button.dataset, effort: Number(button.dataset.effort) });
  }
  byId("print").onclick = printSheets;
  byId("find").onkeydown = ({ key, target }) => {
    if (key === "Enter" && target.value.trim()) find(target.value.trim().toLowerCase());
  };
  byId("send").onsubmit = (event) => {
    event.preventDefault();
    moveOrder(chosenOrder, { lane: byId("send-to").value, position: null });
  };
  for (const [id, factor] of [["widen", 2], ["narrow", 0.5]]) {
    byId(id).onclick = () => {
      stretch *= factor;
      drawTimeline();
      markChoice();
    };
  }
  for (const button of all(".tab")) {
    button.onclick = () => {
      pickedTab = button.dataset.tab;
      drawDetail();
      markChoice();
      drawCharts();
    };
  }
}
