// What every page's charts share.

const DATA = JSON.parse(document.getElementById("data").textContent);

// Okabe and Ito's palette for colour-blind readers. Its yellow is kept for charging.
const COLOURS = ["#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#d55e00", "#222222"];
const YELLOW = "#f0e442";
const INK = "#1b2733";
const MUTED = "#586674";
const FADED = "#c5cdd5";
const ALARM = "#b3261e";

const byId = (id) => document.getElementById(id);
const colourOf = (index) => COLOURS[index % COLOURS.length];
const withUnit = (name, unit) => (unit ? `${name} (${unit})` : name);

function figure(value, decimals = 0) {
  const digits = { minimumFractionDigits: decimals, maximumFractionDigits: decimals };
  return value.toLocaleString("en-US", digits);
}

// Plotly reads some HTML in every label, so users' text must pass through here.
function inert(text) {
  return text.replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;");
}

function shortened(text, most) {
  const letters = [...text];
  if (letters.length <= most) return text;
  return `${letters.slice(0, most - 7).join("")}…${letters.slice(-6).join("")}`;
}

// A hover label from lines of plain text, the first in bold.
function tip([first, ...rest]) {
  const folded = (line) => (line.match(/\S.{0,55}(?=\s|$)|\S{1,56}/gu) ?? []).map(inert).join("<br>");
  return [`<b>${folded(first)}</b>`, ...rest.map(folded)].join("<br>");
}

function axis(title, more = {}) {
  return {
    title: { text: title, font: { size: 12 }, standoff: 8 },
    gridcolor: "#e9edf1", zeroline: false, automargin: true, fixedrange: true,
    exponentformat: "none", separatethousands: true, ...more,
  };
}

// A labelled level, as a trace so that the axis makes room for it.
function level(name, y, [from, to], colour = MUTED, textposition = "top right") {
  return {
    x: [from, to], y: [y, y], text: [name, ""], textposition, textfont: { color: colour },
    mode: "lines+markers+text", marker: { size: 8, opacity: 0 }, // holds the label off the line
    line: { color: colour, width: 1.5, dash: "dash" },
    hoverinfo: "skip", showlegend: false, cliponaxis: false,
  };
}

const LEGEND = { showlegend: true, legend: { orientation: "h", x: 0, y: 1.02, yanchor: "bottom" } };

function plot(id, traces, layout) {
  const font = { family: getComputedStyle(document.body).fontFamily, size: 12, color: MUTED };
  const shared = {
    font, showlegend: false, dragmode: false, hovermode: "closest",
    width: byId(id).clientWidth, height: byId(id).clientHeight,
    margin: { l: 56, r: 16, t: 12, b: 44 }, paper_bgcolor: "#fff0", plot_bgcolor: "#fff0",
    hoverlabel: { bgcolor: "#fff", bordercolor: MUTED, align: "left", font: { ...font, color: INK } },
  };
  const config = { displayModeBar: false, doubleClick: false, showTips: false, typesetMath: false };
  return Plotly.react(id, traces, { ...shared, ...layout }, config);
}

const PAPER_WIDTH_PX = 700; // inside the margins of both A4 and US Letter

// Tells page.css how wide the charts are drawn, and how far to shrink them in print.
function measureForPaper() {
  const { style, clientWidth } = document.body;
  style.setProperty("--screen-width", `${clientWidth}px`);
  style.setProperty("--to-paper", Math.min(1, PAPER_WIDTH_PX / clientWidth));
}

// Draw now, and again whenever the page changes width. `data-drawn` tells tests when to look.
async function keepDrawn(draw) {
  let width = document.body.clientWidth;
  let timer;
  addEventListener("resize", () => {
    clearTimeout(timer);
    timer = setTimeout(() => {
      if (width === document.body.clientWidth) return;
      width = document.body.clientWidth;
      draw();
    }, 150);
  });
  await draw();
  document.body.dataset.drawn = "";
}
