// Pointing at orders, and dragging them with a mouse, a pen or a finger.
"use strict";

const DRAG_AFTER_PX = 5;
const EDGE_PX = 30; // this near to a list's edge, a drag scrolls it

let pressed = null; // the order under a pointer that is down, and where that went down

function aimUnder(x, y) {
  const under = document.elementFromPoint(x, y);
  const holder = under?.closest("[data-lane]");
  if (!holder) return aimAt(null);
  const { lane } = holder.dataset;
  const isPassed = (slot) => {
    const { left, top, width, height } = slot.getBoundingClientRect();
    return holder.id === "stops" ? top + height / 2 < y : left + width / 2 < x;
  };
  const isExact = lane in DATA.routes && !under.closest(".head");
  aimAt({ lane, position: isExact ? slotsIn(holder).filter(isPassed).length : null }, holder);
}

function keepDragging() {
  if (!carried || !pressed) return;
  const [x, y] = carried.point;
  const list = document.elementFromPoint(x, y)?.closest("#scroller, #stops");
  if (list) {
    const { left, right, top, bottom } = list.getBoundingClientRect();
    const push = (at, low, high) => (at < low + EDGE_PX ? -9 : at > high - EDGE_PX ? 9 : 0);
    list.scrollBy(x > left + HEAD_PX ? push(x, left + HEAD_PX, right) : 0, push(y, top, bottom));
  }
  aimUnder(x, y);
  drawCarried();
  requestAnimationFrame(keepDragging);
}

function hover({ target, clientX, clientY }) {
  const [block, lane] = [target.closest?.(".track [data-at]"), target.closest?.(".lane")];
  showWindows(block?.dataset.site, lane);
  if (!block) return (byId("tip").hidden = true);
  const { site, unlisted, tip: [title, ...rest] } = DATA.routes[lane.dataset.lane].stops[block.dataset.at];
  showTip([title, ...(unlisted === undefined ? DATA.sites[site].tip.slice(1) : []), ...rest], clientX, clientY);
}

function wirePointer() {
  addEventListener("pointerdown", ({ target, button, clientX, clientY }) => {
    if (carried) putBack();
    const site = target.closest?.(".order")?.dataset.site;
    pressed = site && button === 0 ? { site: Number(site), x: clientX, y: clientY } : null;
  });
  addEventListener("pointermove", (event) => {
    const point = [event.clientX, event.clientY];
    if (!pressed) return carried || hover(event);
    if (carried) return (carried.point = point);
    if (Math.hypot(point[0] - pressed.x, point[1] - pressed.y) < DRAG_AFTER_PX) return;
    pickUp(pressed.site);
    if (carried) carried.point = point;
    keepDragging();
  });
  addEventListener("pointerup", ({ clientX, clientY }) => {
    const site = pressed?.site;
    pressed = null;
    if (site === undefined) return;
    if (!carried) return choose(truckOf(site), site).then(() => focusOrder(site));
    aimUnder(clientX, clientY);
    putDown();
  });
  addEventListener("pointercancel", () => {
    pressed = null;
    putBack();
  });
}
