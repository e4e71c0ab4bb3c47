// The timeline: a lane for each truck, and a lane for each stop of one truck against its window.

const LANES_PX = 460; // more than this scrolls
const isReload = ({ reloading }) => reloading !== null;
const anyStop = (test) => DATA.routes.some(({ stops }) => stops.some(test));
const QUEUE = "waiting for a plug";
const ACTIVITIES = {
  window: { color: "#e4ebf1", width: 0.9 },
  // A break is wide and lies underneath, so that the queue or charge that it falls on shows too.
  ...(anyStop(({ breaks }) => breaks.length) && { break: { color: "#cfc3ec", width: 0.94, edge: "#5b449b" } }),
  driving: { color: "#8493a1", width: 0.2 },
  waiting: { color: "#cc79a7", width: 0.36 },
  delivery: { color: "#0072b2", width: 0.64, edge: "#fff" },
  pickup: { color: "#56b4e9", width: 0.64, edge: "#fff" },
  ...(anyStop(({ setup }) => setup) && { setup: { color: "#e69f00", width: 0.36 } }),
  ...(anyStop(isReload) && { reloading: { color: "#009e73", width: 0.84, edge: "#fff" } }),
  charging: { color: YELLOW, width: 0.64, edge: INK },
  ...(anyStop(({ queue }) => queue) && { [QUEUE]: { color: "#d55e00", width: 0.36 } }),
};

const lanePx = (lanes) => Math.min(36, Math.max(17, Math.floor(LANES_PX / lanes)));

// The parts of a time span that lie outside the breaks, which are in order.
function outside(breaks, name, from, to) {
  const edges = [from, ...breaks.flat().map((time) => Math.min(to, Math.max(from, time))), to];
  return edges.flatMap((edge, i) => (i % 2 ? [] : [[name, edge, edges[i + 1]]]));
}

// What a truck does from leaving one stop to leaving the next, as [activity, from, to].
function spansOf(before, stop) {
  const spans = [
    ...stop.breaks.map((times) => ["break", ...times]),
    ...outside([...before.breaks, ...stop.breaks], "driving", before.leave, stop.arrive),
    ["setup", stop.arrive, stop.arrive + stop.setup],
    ...outside(stop.breaks, "waiting", stop.arrive + stop.setup, stop.start),
    ...outside(stop.breaks, "waiting", stop.done, stop.leave),
  ];
  if (stop.queue) spans.push([QUEUE, ...stop.queue]);
  if (isReload(stop)) spans.push(["reloading", stop.start, stop.start + stop.reloading]);
  else spans.push([stop.kind === "charger" ? "charging" : stop.kind, stop.start, stop.done]);
  if (stop.kind !== "charger") spans.push(["charging", stop.start, stop.start + stop.charging]);
  // A service that takes no time still gets a sliver, so that the stop can be seen.
  const sliver = (DATA.clock.end - DATA.clock.start) / 200;
  return spans
    .map(([name, from, to]) => [name, from, name in SYMBOLS || name === "reloading" ? Math.max(to, from + sliver) : to])
    .filter(([, from, to]) => to > from + 0.001); // the times are rounded
}

// Each call has a lane, a truck, a stop and its spans.
function laneTraces(calls, opacityOf) {
  const bars = Object.entries(ACTIVITIES).map(([name, { color, width, edge }]) => {
    const own = calls.flatMap((call) => call.spans
      .filter(([activity]) => activity === name)
      .map(([, from, to]) => ({ ...call, from, to })));
    return {
      name, type: "bar", orientation: "h", width, hoverinfo: "text",
      y: own.map(({ lane }) => lane), base: own.map(({ from }) => from),
      x: own.map(({ from, to }) => to - from), customdata: own.map(({ truck }) => truck),
      hovertext: own.map(({ stop }) => tip(stop.tip)),
      marker: { color, opacity: own.map(opacityOf), line: { color: edge, width: edge ? 0.6 : 0 } },
    };
  });
  const late = calls.filter(({ stop }) => stop.late);
  return [...bars, {
    name: "late", mode: "markers", hoverinfo: "skip",
    x: late.map(({ stop }) => stop.start), y: late.map(({ lane }) => lane),
    marker: { symbol: "x", size: 11, color: ALARM, opacity: late.map(opacityOf), line: { color: "#fff", width: 1 } },
  }];
}

// One line through all lanes where they share the end of a shift, and otherwise a line in each.
function shiftLines(ends) {
  const at = (x, height) => ({ type: "line", x0: x, x1: x, ...height, line: { color: INK, width: 1, dash: "dash" } });
  const lines = new Set(ends).size === 1
    ? [at(ends[0], { yref: "paper", y0: 0, y1: 1 })]
    : ends.map((end, lane) => at(end, { y0: lane - 0.5, y1: lane + 0.5 }));
  return lines.filter(({ x0 }) => x0 !== null);
}

// The clock is a chart of its own, so that it stays in sight while the lanes scroll.
function drawLanes(id, labels, traces, shiftEnds) {
  const { start, end, ticks } = DATA.clock;
  const slack = (end - start) / 60;
  const shown = ticks?.filter((_, i) => byId(id).clientWidth > 520 || i % 2 === 0);
  const clock = {
    range: [start - slack, end + slack], automargin: false, tickangle: 0,
    ...(shown && { tickvals: shown.map(([time]) => time), ticktext: shown.map(([, text]) => text) }),
  };
  const names = labels.map((label) => shortened(label, 24));
  const sides = { l: 20 + 6.8 * Math.max(6, ...names.map((name) => name.length)), r: 22, b: 0 };
  const heightPx = labels.length * lanePx(labels.length);
  byId(id).style.height = `${heightPx}px`;
  byId(`${id}-more`).hidden = heightPx <= LANES_PX;
  return Promise.all([
    plot(id, traces, {
      margin: { ...sides, t: 0 }, barmode: "overlay",
      shapes: shiftLines(shiftEnds),
      xaxis: axis("", { ...clock, showticklabels: false }),
      yaxis: axis("", {
        range: [labels.length - 0.5, -0.5], showgrid: false, automargin: false,
        tickvals: [...labels.keys()], ticktext: names.map(inert), tickfont: { color: INK },
      }),
    }),
    plot(`${id}-axis`, [], {
      margin: { ...sides, t: 22 },
      xaxis: axis("", { ...clock, side: "top", showgrid: false }), yaxis: { visible: false, fixedrange: true },
    }),
  ]);
}

function callsOf(truck) {
  const { stops } = DATA.routes[truck];
  return stops.slice(1).map((stop, i) => ({ truck, stop, spans: spansOf(stops[i], stop) }));
}

function drawTimeline(chosen) {
  const calls = [...DATA.routes.keys()].flatMap((lane) => callsOf(lane).map((call) => ({ ...call, lane })));
  const opacityOf = ({ truck }) => (chosen === null || truck === chosen ? 1 : 0.25);
  const shiftEnds = DATA.routes.map(({ shiftEnd }) => shiftEnd);
  return drawLanes("timeline", DATA.routes.map(({ name }) => name), laneTraces(calls, opacityOf), shiftEnds);
}

function drawWindows(truck) {
  const { start, end } = DATA.clock;
  const calls = callsOf(truck).map((call, lane) => {
    const windows = call.stop.windows
      .map(([opens, closes]) => ["window", Math.max(opens ?? start, start), Math.min(closes ?? end, 2 * end - start)])
      .filter(([, from, to]) => to >= from);
    return { ...call, lane, spans: [...windows, ...call.spans] };
  });
  const labels = calls.map(({ stop }) => (stop.mark ? `${stop.mark}. ${stop.action} ${DATA.sites[stop.site].id}` : stop.action));
  byId("windows-title").textContent = `${DATA.routes[truck].name}, stop by stop against the windows`;
  return drawLanes("windows", labels, laneTraces(calls, () => 1), [DATA.routes[truck].shiftEnd]);
}

function writeTimelineKey() {
  const entry = (mark, name) => {
    const span = document.createElement("span");
    span.append(mark, name);
    byId("timeline-key").append(span);
  };
  for (const [name, { color, width, edge }] of Object.entries(ACTIVITIES)) {
    const swatch = document.createElement("i");
    swatch.style.cssText = `background: ${color}; height: ${16 * width}px; vertical-align: middle`;
    if (edge) swatch.style.border = `1px solid ${edge}`;
    entry(swatch, name);
  }
  if (DATA.routes.some(({ shiftEnd }) => shiftEnd !== null && shiftEnd <= DATA.clock.end)) entry("┊ ", "end of shift");
  if (anyStop(({ late }) => late)) {
    entry(Object.assign(document.createElement("b"), { className: "alarm", textContent: "✖ " }), "late");
  }
}
