// The time-distance diagram and its controls.
const diagram = { view: null, corridor: null, range: null, shown: [], picked: null };

function drawDiagram() {
  const { view, corridor, range } = diagram;
  const chart = byId("diagram");
  const on = (layer) => byId(`layer-${layer}`).checked;
  const way = byId("direction").selectedIndex;
  const thatWay = (run) => !way || run.forward === (way === 1);
  // Sections with no choice of track stay, whichever track is picked.
  const pickedTrack = corridor.tracks[byId("running-track").selectedIndex - 1];
  const onTrack = (track) => !pickedTrack || !track || track === pickedTrack;
  // A margin on both sides, so that panning does not uncover blank paper.
  const span = range.x[1] - range.x[0];
  const near = (runs) => during(runs, [range.x[0] - span, range.x[1] + span]).filter(thatWay);
  const [runs, behind] = [near(corridor.runs), on("behind") ? near(corridor.behind) : []];
  const inView = during(runs, range.x);
  const width = Math.max(0.6, Math.min(1.6, 160 / (inView.length || 1)));
  const kinds = styles(view, 1 + byId("colour").selectedIndex);
  const locks = on("locks") ? stairways(corridor, kinds, (own) => thatWay(own) && onTrack(own.track), range) : [];
  const marks = on("marks") ? corridor.marks.map((mark) => mark.slice(1)) : [];
  const crowd = marks.filter(([time]) => time >= range.x[0] && time <= range.x[1]).length;
  const found = runs.filter((run) => diagram.picked?.has(run.train));
  const across = (ends) => [range.x[0] - span, range.x[1] + span, ...ends];
  const drawn = pieces(runs, onTrack);
  const relief = pieces(runs, (track, isRelief) => isRelief && onTrack(track));
  const room = writingRoom(range, chart);
  const traces = [
    ...corridor.bands.map(([name, fill, places]) => rectangles(places.map(across), fill, { name })),
    rectangles(on("closed") ? corridor.closed : [], "#c9cdd399", { name: "Maintenance" }),
    ...(locks ?? []),
    lines(behind, { color: PALETTE.faint, width }, { name: view.behind }),
    lines(pieces(runs, (track) => !onTrack(track)), { color: "#c9ced6", width }, { name: "On another track" }),
    lines(found, { color: "#f0e442", width: 9 }, { name: "Found" }),
    ...kinds.map(({ name, color, dash, trains }) =>
      lines(drawn.filter((run) => trains.has(run.train)), { color, dash, width }, { name: plain(name, 30) }),
    ),
    ...(on("tracks") ? [...hollowLines(relief, kinds, width), trackTags(inView, onTrack, range, room)] : []),
    trainNames([found, inView].findLast((some) => some.length * PIXELS_A_NAME < chart.clientWidth) ?? [], range, room),
    markers(on("chain") ? corridor.chain : [], "Critical chain", { symbol: "diamond", size: 10, color: "#111" }),
    markers(marks, "Conflict", { symbol: "x", size: crowd > 400 ? 5 : crowd > 60 ? 7 : 11, color: PALETTE.conflict }),
  ];
  diagram.shown = [...runs, ...behind];
  const yaxis = stationAxis(corridor.stations, range.y, chart.clientHeight - 110);
  const margin = { ...marginFor(yaxis), b: 80 };
  const axes = { xaxis: clockAxis(range.x, chart, margin), yaxis, margin };
  const legend = { orientation: "h", x: 0, y: -0.06, yanchor: "top", itemclick: false, itemdoubleclick: false };
  plot(chart, traces.filter((trace) => trace.x.length), { ...axes, legend, showlegend: true, dragmode: chart.layout?.dragmode ?? "zoom" }, CONFIG, {
    plotly_relayout: () => zoomDiagram(chart.layout.xaxis.range, chart.layout.yaxis.range),
    plotly_doubleclick: () => setTimeout(wholeDiagram),
  });
  byId("diagram-note").textContent = `${locks ? "" : "Zoom in to see the stairways. "}${view.note}`;
}

function zoomDiagram(x, y) {
  diagram.range = { x: [...x], y: [...y] };
  drawDiagram();
}

function wholeLine() {
  const length = diagram.corridor.stations.at(-1)[0];
  return [length * 1.025, -length * 0.025];
}

function wholeDiagram() {
  zoomDiagram(diagram.corridor.window, wholeLine());
}

function setCorridor(number) {
  const corridor = (diagram.corridor = unpack(diagram.view.corridors[number]));
  const [from, to] = corridor.ends;
  byId("corridor").selectedIndex = number;
  offer(byId("direction"), ["Both", `To ${to}`, `To ${from}`]);
  offer(byId("running-track"), ["All", ...corridor.tracks]);
  for (const layer of ["locks", "tracks", "behind", "marks", "chain", "closed"]) {
    byId(`layer-${layer}`).parentElement.hidden = !corridor[layer].length;
  }
}

function showDiagram(view) {
  byId("diagram-section").hidden = !view.corridors.length;
  if (!view.corridors.length) return;
  const titles = view.corridors.map((corridor) => corridor.title);
  const number = Math.max(0, titles.indexOf(diagram.corridor?.title));
  diagram.view = view;
  offer(byId("corridor"), titles);
  byId("colour").parentElement.hidden = !view.trains.some((train) => train[2]);
  byId("behind-name").textContent = view.behind;
  byId("train-names").replaceChildren(...view.trains.map(([id]) => new Option(id)));
  setCorridor(number);
  wholeDiagram();
}

// Goes to a corridor that passes the test, the present one if it does.
function seek(test) {
  const { corridors } = diagram.view;
  const number = test(diagram.corridor) ? corridors.indexOf(diagram.corridor) : corridors.findIndex(test);
  if (number >= 0) setCorridor(number);
  return number >= 0;
}

function findTrain() {
  const wanted = byId("search").value.trim().toLowerCase();
  const ids = wanted ? diagram.view.trains.map(([id]) => id) : [];
  const exact = ids.filter((id) => id.toLowerCase() === wanted);
  diagram.picked = new Set(exact.length ? exact : ids.filter((id) => id.toLowerCase().includes(wanted)));
  const picked = (run) => diagram.picked.has(run.train);
  if (seek((corridor) => corridor.runs.some(picked))) {
    const runs = diagram.corridor.runs.filter(picked);
    const [from, to] = [Math.min(...runs.map((run) => run.x[0])), Math.max(...runs.map((run) => run.x.at(-1)))];
    return zoomDiagram([from - 600, to + 600], wholeLine());
  }
  drawDiagram();
  if (wanted) byId("diagram-note").textContent = "No train of that name is drawn.";
}

// False if the conflict has no place, as for a train that is missing.
function showConflict(number) {
  const its = (mark) => mark[0] === number;
  if (!diagram.view || !seek((corridor) => corridor.marks.some(its))) return false;
  const [, time, place] = diagram.corridor.marks.find(its);
  const [bottom, top] = wholeLine();
  byId("layer-marks").checked = byId("layer-locks").checked = true;
  zoomDiagram([time - 900, time + 900], [Math.min(bottom, place + 20000), Math.max(top, place - 20000)]);
  byId("diagram-section").scrollIntoView();
  return true;
}

function startDiagram() {
  const controls = document.querySelectorAll("#layers input, #colour, #direction, #running-track");
  for (const control of controls) control.onchange = drawDiagram;
  byId("corridor").onchange = (event) => {
    setCorridor(event.target.selectedIndex);
    wholeDiagram();
  };
  byId("search").onchange = findTrain;
  byId("whole").onclick = wholeDiagram;
  hoverTrains(byId("diagram"), byId("tip"), diagram);
}
