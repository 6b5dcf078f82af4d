// The heat map of resources and the track chart of a station.
function rowAxis(names, most) {
  const ticks = { tickvals: names.map((_, row) => row), ticktext: names.map((name) => plain(name, most)) };
  return { ...ticks, range: [names.length - 0.5, -0.5], fixedrange: true, zeroline: false };
}

function showHeat({ heat }) {
  byId("heat-section").hidden = !heat;
  if (!heat) return;
  const chart = byId("heat");
  const { hours, rows } = heat;
  chart.style.height = `${Math.max(180, 70 + 18 * rows.length)}px`;
  const trace = {
    type: "heatmap",
    x: [...hours, hours.at(-1) + 3600],
    z: rows.map(([, shares]) => shares),
    text: rows.map(([name, shares]) => shares.map((share, i) => `${plain(name)}<br>From ${clock(hours[i])}: ${share}%`)),
    hoverinfo: "text",
    zmin: 0,
    zmax: 100,
    xgap: 1,
    ygap: 1,
    colorscale: [[0, "#f4f8fb"], [0.5, "#5aa5d2"], [1, "#06284d"]],
    colorbar: { ticksuffix: "%", thickness: 10, outlinewidth: 0 },
  };
  const yaxis = { ...rowAxis(rows.map(([name]) => name), narrow() ? 18 : 48), showgrid: false };
  const margin = { ...marginFor(yaxis), r: 90, t: 10 };
  const xaxis = { ...clockAxis([trace.x[0], trace.x.at(-1)], chart, margin), fixedrange: true, showgrid: false };
  plotWhenSeen(chart, [trace], { xaxis, yaxis, margin, height: chart.clientHeight }, STILL);
}

let stationCharts = [];

function drawTracks(range) {
  const chart = byId("tracks");
  const { name, tracks, bars, visits } = stationCharts[byId("station").selectedIndex];
  range ??= [Math.min(...visits.map((visit) => visit[1])) - 120, Math.max(...visits.map((visit) => visit[2])) + 120];
  byId("station-name").textContent = name;
  chart.style.height = `${Math.max(200, 90 + 38 * tracks.length)}px`;
  const traces = Object.keys(PALETTE.tracks)
    .filter((kind) => bars[kind])
    .map((kind) => {
      const boxes = bars[kind].map(([row, from, to]) => [from, to, row - 0.12, row + 0.32]);
      return rectangles(boxes, PALETTE.tracks[kind], { name: kind });
    });
  const letter = (6.5 * (range[1] - range[0])) / (chart.clientWidth - 70);
  const free = tracks.map(() => range[0]);
  const named = visits.filter(([row, from, , train]) => {
    const end = from + letter * (Math.min(train.length, 16) + 1);
    if (from < free[row] || end > range[1]) return false;
    free[row] = end;
    return true;
  });
  const names = {
    x: named.map(([, from]) => from),
    y: named.map(([row]) => row - 0.12),
    text: named.map(([, , , train]) => plain(train, 16)),
    mode: "text",
    textposition: "top right",
    textfont: { size: 10 },
    hoverinfo: "skip",
  };
  // An unseen line through the middle of each bar gives the hover without a shape for each.
  const times = {
    x: visits.map(([, from, to]) => (from + to) / 2),
    y: visits.map(([row]) => row + 0.1),
    text: visits.map(([, from, to, train]) => `${plain(train)}<br>${clock(from)} – ${clock(to)}`),
    mode: "lines",
    line: { width: 0, color: PALETTE.ink },
    hoverinfo: "text",
  };
  traces.push({ ...names, showlegend: false }, { ...times, showlegend: false });
  const yaxis = { ...rowAxis(tracks, 20), showgrid: false };
  const margin = { ...marginFor(yaxis), t: 48 };
  const axes = { xaxis: clockAxis(range, chart, margin), yaxis, margin, height: chart.clientHeight };
  plotWhenSeen(chart, traces, { ...axes, showlegend: true, dragmode: chart.layout?.dragmode ?? "zoom" }, CONFIG, {
    plotly_relayout: () => drawTracks(chart.layout.xaxis.range),
    plotly_doubleclick: () => setTimeout(() => drawTracks()),
  });
}

function showTracks({ stations }) {
  byId("tracks-section").hidden = !stations.length;
  if (!stations.length) return;
  const select = byId("station");
  const names = stations.map((station) => station.name);
  stationCharts = stations;
  offer(select, names, names.indexOf(select.selectedOptions[0]?.textContent));
  select.onchange = () => drawTracks();
  drawTracks();
}
