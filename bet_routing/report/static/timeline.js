// The timeline: a lane for each truck, and a lane for each stop of one truck against its window.

const LANES_PX = 460; // more than this scrolls
const ACTIVITIES = {
  window: { color: "#e4ebf1", width: 0.9 },
  driving: { color: "#8493a1", width: 0.2 },
  waiting: { color: "#cc79a7", width: 0.36 },
  delivery: { color: "#0072b2", width: 0.64, edge: "#fff" },
  pickup: { color: "#56b4e9", width: 0.64, edge: "#fff" },
  charging: { color: YELLOW, width: 0.64, edge: INK },
};

const lanePx = (lanes) => Math.min(36, Math.max(17, Math.floor(LANES_PX / lanes)));

// What a truck does from leaving one stop to leaving the next, as [activity, from, to].
function spansOf(before, stop) {
  const spans = [
    ["driving", before.leave, stop.arrive],
    ["waiting", stop.arrive, stop.start],
    stop.kind === "charger" ? ["charging", stop.start, stop.leave] : [stop.kind, stop.start, stop.leave],
  ];
  if (stop.kind !== "charger") spans.push(["charging", stop.start, stop.start + stop.charging]);
  // A service that takes no time still gets a sliver, so that the stop can be seen.
  const sliver = (DATA.clock.end - DATA.clock.start) / 200;
  return spans
    .map(([name, from, to]) => [name, from, name in SYMBOLS ? Math.max(to, from + sliver) : to])
    .filter(([, from, to]) => to > from);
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

// The clock is a chart of its own, so that it stays in sight while the lanes scroll.
function drawLanes(id, labels, traces, shapes = []) {
  const { start, end, shiftEnd, ticks } = DATA.clock;
  const slack = (end - start) / 60;
  const shown = ticks?.filter((_, i) => byId(id).clientWidth > 520 || i % 2 === 0);
  const clock = {
    range: [start - slack, end + slack], automargin: false, tickangle: 0,
    ...(shown && { tickvals: shown.map(([time]) => time), ticktext: shown.map(([, text]) => text) }),
  };
  const names = labels.map((label) => shortened(label, 24));
  const sides = { l: 20 + 6.8 * Math.max(6, ...names.map((name) => name.length)), r: 22, b: 0 };
  const shift = { type: "line", x0: shiftEnd, x1: shiftEnd, yref: "paper", y0: 0, y1: 1, line: { color: INK, width: 1, dash: "dash" } };
  const heightPx = labels.length * lanePx(labels.length);
  byId(id).style.height = `${heightPx}px`;
  byId(`${id}-more`).hidden = heightPx <= LANES_PX;
  return Promise.all([
    plot(id, traces, {
      margin: { ...sides, t: 0 }, barmode: "overlay",
      shapes: shiftEnd === null ? shapes : [...shapes, shift],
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
  return drawLanes("timeline", DATA.routes.map(({ name }) => name), laneTraces(calls, opacityOf));
}

function drawWindows(truck) {
  const { start, end } = DATA.clock;
  const calls = callsOf(truck).map((call, lane) => {
    const [opens, closes] = call.stop.window;
    const shownSpan = [Math.max(opens ?? start, start), Math.min(closes ?? end, 2 * end - start)];
    return { ...call, lane, spans: [["window", ...shownSpan], ...call.spans] };
  });
  const labels = calls.map(({ stop }) => (stop.mark ? `${stop.mark}. ${stop.action} ${DATA.sites[stop.site].id}` : stop.action));
  byId("windows-title").textContent = `${DATA.routes[truck].name}, stop by stop against the windows`;
  return drawLanes("windows", labels, laneTraces(calls, () => 1));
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
  if (DATA.clock.shiftEnd !== null && DATA.clock.shiftEnd <= DATA.clock.end) entry("┊ ", "end of shift");
  if (DATA.routes.some(({ stops }) => stops.some(({ late }) => late))) {
    entry(Object.assign(document.createElement("b"), { className: "alarm", textContent: "✖ " }), "late");
  }
}
