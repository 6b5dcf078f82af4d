// What all the charts share.
const DATA = JSON.parse(document.getElementById("data").textContent);
const PALETTE = DATA.palette;
const GRID = PALETTE.grid;
const FONT = { family: "system-ui, sans-serif", size: 12, color: PALETTE.ink };
const MARGIN = { l: 50, r: 20, t: 30, b: 36 };
const CONFIG = {
  responsive: true,
  displaylogo: false,
  doubleClick: false,
  showTips: false,
  modeBarButtons: [["zoom2d", "pan2d", "zoomIn2d", "zoomOut2d", "toImage"]],
};
const STILL = { responsive: true, displayModeBar: false };

const byId = (id) => document.getElementById(id);
const two = (number) => String(number).padStart(2, "0");
const narrow = () => window.innerWidth < 640;

// Plotly reads tags in every label, so all of the user's text goes through here.
function plain(text, most = Infinity) {
  const cut = text.length > most ? `${text.slice(0, most - 1)}…` : text;
  return cut.replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;");
}

function element(tag, text, className = "") {
  return Object.assign(document.createElement(tag), { textContent: text, className });
}

function offer(select, labels, chosen = 0) {
  select.replaceChildren(...labels.map((label) => new Option(label)));
  select.selectedIndex = Math.max(chosen, 0);
  select.parentElement.hidden = labels.length < 2;
}

function clock(time, seconds = time % 60 !== 0) {
  const whole = Math.round(Math.abs(time));
  const text = `${time < 0 ? "-" : ""}${two(Math.floor(whole / 3600))}:${two(Math.floor(whole / 60) % 60)}`;
  return seconds ? `${text}:${two(whole % 60)}` : text;
}

function clockAxis(range, chart, margin) {
  const least = (range[1] - range[0]) / Math.max(2, (chart.clientWidth - margin.l - margin.r) / 60);
  const steps = [1, 5, 15, 30, 60, 120, 300, 600, 900, 1800, 3600, 7200, 10800, 21600, 43200];
  const step = steps.find((one) => one >= least) ?? Math.ceil(least / 86400) * 86400;
  const tickvals = [];
  for (let time = Math.ceil(range[0] / step) * step; time <= range[1]; time += step) tickvals.push(time);
  const ticktext = tickvals.map((time) => clock(time, step < 60));
  return { range: [...range], tickvals, ticktext, tickangle: 0, gridcolor: GRID, zeroline: false };
}

// Plotly can fit the margin to the names itself, but then draws every line twice.
function marginFor({ ticktext }) {
  const pen = Object.assign(document.createElement("canvas").getContext("2d"), { font: `${FONT.size}px ${FONT.family}` });
  const widths = ticktext.map((text) => pen.measureText(text.replace(/&\w+;/g, "&")).width);
  return { ...MARGIN, l: Math.ceil(Math.max(20, ...widths)) + 12 };
}

function layout(own) {
  return {
    font: FONT,
    margin: MARGIN,
    legend: { orientation: "h", x: 0, y: 1, yanchor: "bottom" },
    hovermode: "closest",
    ...own,
  };
}

// Many rectangles, each [left, right, top, bottom], as one trace.
function rectangles(boxes, colour, own = {}) {
  return {
    x: boxes.flatMap(([a, b]) => [a, b, b, a, a, null]),
    y: boxes.flatMap(([, , c, d]) => [c, c, d, d, c, null]),
    mode: "lines",
    fill: "toself",
    fillcolor: colour,
    line: { color: colour, width: 0.6, simplify: false },
    hoverinfo: "skip",
    ...own,
  };
}

// Draws, and on the first drawing attaches the handlers of Plotly's events.
function plot(chart, traces, own, config, handlers = {}) {
  const first = !chart.data;
  Plotly.react(chart, traces, layout(own), config);
  if (first) for (const [name, handler] of Object.entries(handlers)) chart.on(name, handler);
}

// A chart further down waits until it is near the screen, so that a big page opens sooner.
const waiting = new Map();
const watcher = new IntersectionObserver(
  (entries) => drawWaiting(entries.filter((entry) => entry.isIntersecting).map((entry) => entry.target)),
  { rootMargin: "300px" },
);

function drawWaiting(charts = [...waiting.keys()]) {
  for (const chart of charts) {
    waiting.get(chart)?.();
    waiting.delete(chart);
    watcher.unobserve(chart);
  }
}

function plotWhenSeen(chart, ...rest) {
  if (chart.data) return plot(chart, ...rest);
  waiting.set(chart, () => plot(chart, ...rest));
  watcher.observe(chart);
}
