// The layers of the time-distance diagram, each a few traces with gaps.
const MOST_LOCKS = 6000;
const MOST_TAGS = 150;
const PIXELS_A_NAME = 18;
// Shapes of one trace do not darken where they overlap, so neighbouring trains take turns among several.
const SHEETS = 3;
const DASHES = ["solid", "dash", "dot", "dashdot"];

// The page holds each row less the one before.
function columns(steps, width) {
  const found = Array.from({ length: width }, () => []);
  steps.forEach((step, i) => found[i % width].push((found[i % width].at(-1) ?? 0) + step));
  return found;
}

function unpack(corridor) {
  if (corridor.unpacked) return corridor;
  for (const run of [...corridor.runs, ...corridor.behind]) [run.x, run.y] = columns(run.points, 2);
  return Object.assign(corridor, { unpacked: true });
}

const during = (runs, [from, to]) => runs.filter((run) => run.x[0] <= to && from <= run.x.at(-1));

function lines(runs, line, own) {
  const joined = (key) => runs.flatMap((run) => [...run[key], null]);
  return { x: joined("x"), y: joined("y"), mode: "lines", line, hoverinfo: "skip", ...own };
}

// The parts of the runs' lines over the legs that pass the test. A run with no choice of track is one such leg.
function pieces(runs, test) {
  return runs.flatMap((run) => {
    if (!run.tracks) return test("", false) ? [run] : [];
    const spans = [];
    run.tracks.forEach((track, leg) => {
      if (!test(track, run.relief[leg])) return;
      if (spans.at(-1)?.[1] === run.cuts[leg]) spans.at(-1)[1] = run.cuts[leg + 1];
      else spans.push(run.cuts.slice(leg, leg + 2));
    });
    return spans.map(([from, to]) => ({ train: run.train, x: run.x.slice(from, to + 1), y: run.y.slice(from, to + 1) }));
  });
}

// A line is hollow where its train is off the first choice of track.
function hollowLines(relief, kinds, width) {
  const unlisted = { showlegend: false };
  const casing = ({ color, trains }) =>
    lines(relief.filter((piece) => trains.has(piece.train)), { color, width: 2.6 * width }, unlisted);
  return [...kinds.map(casing), lines(relief, { color: "#fff", width }, unlisted)];
}

// The room that text takes up in the diagram: the seconds of a letter, the metres of a line, and what is written.
function writingRoom({ x, y }, chart) {
  const letter = (7 * (x[1] - x[0])) / (chart.clientWidth - 120);
  const height = (16 * (y[0] - y[1])) / chart.clientHeight;
  const written = [];
  const take = (time, end, place) => {
    const free = written.every((other) => other.end < time || end < other.time || Math.abs(other.place - place) > height);
    if (free) written.push({ time, end, place });
    return free;
  };
  return { letter, height, take };
}

// Each tag stands at the first of its places that is free. There are none if too many are in view to read.
function trackTags(runs, onTrack, { x }, room) {
  const inView = ([track, [[time]]]) => x[0] < time && time < x[1] && onTrack(track);
  const all = runs.flatMap((run) => run.tags ?? []).filter(inView);
  const tags = (all.length > MOST_TAGS ? [] : all).flatMap(([track, places]) => {
    const half = (room.letter * Math.max(2.2, Math.min(track.length, 10))) / 2;
    const free = places.find(([time, place]) => room.take(time - half, time + half, place));
    return free ? [[...free, plain(track, 10)]] : [];
  });
  const [times, places, text] = [0, 1, 2].map((i) => tags.map((tag) => tag[i]));
  const marker = { symbol: "square", size: 14, color: "#fff", line: { color: PALETTE.faint, width: 1 } };
  const look = { mode: "markers+text", marker, textfont: { size: 9 }, hoverinfo: "skip" };
  return { x: times, y: places, text, name: "Running track", ...look };
}

// Classes are coloured in the scenario's order, as in the pictures; groups in the order of their first trains.
function styles({ trains, classes }, column) {
  const key = (train) => train[column] || "No group";
  const { series } = PALETTE;
  return (column === 1 ? classes : [...new Set(trains.map(key))])
    .map((name, rank) => ({
      name,
      color: series[rank % series.length],
      dash: DASHES[Math.floor(rank / series.length) % DASHES.length],
      trains: new Set(trains.filter((train) => key(train) === name).map(([id]) => id)),
    }))
    .filter((style) => style.trains.size);
}

// Null if there are too many in view to tell apart.
function stairways(corridor, kinds, wanted, { x, y }) {
  corridor.boxes ??= corridor.locks.map(([train, forward, track, steps]) => ({ train, forward, track, rows: columns(steps, 4) }));
  corridor.boxes.sort((a, b) => a.rows[0][0] - b.rows[0][0]);
  const found = Array.from({ length: kinds.length * SHEETS }, () => []);
  let total = 0;
  for (const [turn, own] of corridor.boxes.filter(wanted).entries()) {
    const [starts, ends, tops, bottoms] = own.rows;
    const boxes = found[kinds.findIndex((kind) => kind.trains.has(own.train)) * SHEETS + (turn % SHEETS)];
    for (let i = 0; i < starts.length && starts[i] <= x[1]; i++) {
      if (ends[i] < x[0] || tops[i] > y[0] || bottoms[i] < y[1]) continue;
      if (++total > MOST_LOCKS) return null;
      boxes.push([starts[i], ends[i], tops[i], bottoms[i]]);
    }
  }
  return found.map((boxes, i) => rectangles(boxes, `${kinds[Math.floor(i / SHEETS)].color}44`, { showlegend: false }));
}

function markers(points, name, marker) {
  const [x, y] = [0, 1].map((i) => points.map((point) => point[i]));
  const text = points.map(([time, , words]) => `${clock(time)} ${plain(words)}`);
  return { x, y, text, name, mode: "markers", hoverinfo: "text", marker: { line: { color: "#fff", width: 0.5 }, ...marker } };
}

// Each name stands at the first place on its line that is in view and free of other text.
function trainNames(runs, { x, y }, { letter, height, take }) {
  const named = [];
  for (const run of runs) {
    const [from, to] = [Math.max(x[0], run.x[0]), Math.min(x[1], run.x.at(-1))];
    for (let step = 2; step < 20; step++) {
      const time = from + ((to - from) * step) / 20;
      const [place, end] = [placeAt(run, time), time + letter * Math.min(run.train.length, 16)];
      if (place > y[0] - height || place < y[1] + height || end > x[1] || !take(time, end, place)) continue;
      named.push({ time, place, text: plain(run.train, 16) });
      break;
    }
  }
  const [times, places, text] = ["time", "place", "text"].map((key) => named.map((name) => name[key]));
  const look = { textposition: "middle right", textfont: { size: 10 }, hoverinfo: "skip", showlegend: false };
  return { x: times, y: places, text, mode: "text", ...look };
}

function placeAt({ x, y }, time) {
  const after = x.findIndex((one) => one >= time);
  if (after <= 0) return y.at(after);
  return y[after - 1] + ((y[after] - y[after - 1]) * (time - x[after - 1])) / (x[after] - x[after - 1]);
}

// Where names would collide, the station with more stops keeps its own.
function stationAxis(stations, range, height) {
  const least = (Math.abs(range[0] - range[1]) * 15) / height;
  const named = [];
  for (const station of [...stations].sort((a, b) => b[2] - a[2])) {
    if (named.every(([place]) => Math.abs(place - station[0]) >= least)) named.push(station);
  }
  const label = ([place, name]) => (narrow() ? plain(name, 12) : `${plain(name, 26)}  ${(place / 1000).toFixed(1)}`);
  const ticks = { tickvals: named.map(([place]) => place), ticktext: named.map(label) };
  return { range: [...range], ...ticks, gridcolor: "#cfd4db", zeroline: false };
}
