// The chargers' bookings: a lane for each plug, and one for each queue.

function drawBookings(chosen) {
  const { lanes, bars } = DATA.bookings;
  const opacityOf = ({ truck }) => (chosen === null || truck === chosen ? 1 : 0.25);
  const calls = bars.map(({ lane, truck, waits, times, tip: lines }) => ({
    lane, truck, stop: { tip: lines }, spans: [[waits ? QUEUE : "charging", ...times]],
  }));
  return drawLanes("bookings", lanes, laneTraces(calls, opacityOf), []);
}
