// How trucks are told apart in every chart.

const isCrowded = () => DATA.routes.length > 2 * COLOURS.length;
const isDashed = (truck) => !isCrowded() && truck >= COLOURS.length;

// A line for each truck, from points of {x, y, lines}, with the chosen one on top. Trucks that
// look alike share a trace, as hundreds of traces would take seconds to draw.
function truckLines(chosen, pointsOf) {
  const thin = DATA.routes.length > 50 ? 1 : isCrowded() ? 1.4 : 2;
  const styleOf = (truck) => {
    if (truck === chosen) return { color: colourOf(truck), width: 3.5 };
    if (chosen !== null) return { color: FADED, width: 1 };
    return { color: colourOf(truck), width: thin, dash: isDashed(truck) ? "5px,3px" : "solid" };
  };
  const traces = new Map();
  const chosenLast = [...DATA.routes.keys()].sort((a, b) => (a === chosen) - (b === chosen));
  for (const truck of chosenLast) {
    const line = styleOf(truck);
    const key = JSON.stringify(line);
    if (!traces.has(key)) {
      traces.set(key, {
        name: truck === chosen ? "chosen" : "others", mode: "lines", line, hoverinfo: "skip",
        opacity: isCrowded() && truck !== chosen ? 0.6 : 1, x: [], y: [], hovertext: [], customdata: [],
      });
    }
    const trace = traces.get(key);
    for (const { x, y, lines } of [...pointsOf(truck), { x: null, y: null }]) {
      trace.x.push(x);
      trace.y.push(y);
      trace.customdata.push(truck);
      trace.hovertext.push(lines ? tip(lines) : "");
      if (lines) trace.hoverinfo = "text";
    }
  }
  return [...traces.values()];
}
