// The charts of `sweep`.

function sizeAxis(mostTicks) {
  const sizes = [...new Set(DATA.points.map((point) => point.battery_kwh))];
  return axis("Battery (kWh)", sizes.length <= mostTicks ? { tickvals: sizes } : {});
}

function bySize(points, field, more) {
  return {
    x: points.map((point) => point.battery_kwh), y: points.map((point) => point[field]),
    hoverinfo: "text",
    hovertext: points.map((point) => tip([
      `${point.battery_kwh} kWh battery`, `Energy: ${figure(point.energy_kwh, 2)} kWh`,
      `Trucks: ${point.trucks}`, `Charging stops: ${point.charging_stops}`,
      `Unserved: ${point.unserved}`,
    ])),
    ...more,
  };
}

function drawEnergy() {
  const whole = DATA.points.filter((point) => !point.unserved);
  const short = DATA.points.filter((point) => point.unserved);
  return plot("energy", [
    bySize(whole, "energy_kwh", {
      name: "every order served", mode: "lines+markers",
      line: { color: COLOURS[0], width: 2.5 }, marker: { size: 9 },
    }),
    bySize(short, "energy_kwh", {
      name: "orders unserved", mode: "markers", marker: { color: ALARM, size: 11, symbol: "x" },
    }),
  ], { ...LEGEND, xaxis: sizeAxis(16), yaxis: axis("Energy (kWh)") });
}

function drawCount(field, color) {
  const most = Math.max(1, ...DATA.points.map((point) => point[field]));
  return plot(field, [bySize(DATA.points, field, { type: "bar", marker: { color } })], {
    margin: { l: 32, r: 8, t: 8, b: 44 }, barmode: "overlay", xaxis: sizeAxis(7),
    yaxis: axis("", { range: [0, most * 1.08], dtick: most <= 6 ? 1 : undefined }),
  });
}

keepDrawn(() => Promise.all([
  drawEnergy(),
  drawCount("trucks", COLOURS[0]),
  drawCount("charging_stops", COLOURS[1]),
  drawCount("unserved", ALARM),
]));
