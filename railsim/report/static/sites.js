// The line, with the waiting that a loop at each site saves.
function showSites({ stations, sites }) {
  const length = stations.at(-1)[0];
  const savings = (key, name, color, symbol, side) => {
    const tried = sites.filter((site) => site[key]);
    const minutes = (i) => tried.map((site) => (site[key][i] ?? site[key][0]) / 60);
    const [mean, low, high] = [0, 1, 2].map(minutes);
    // Identical days give a mean and no interval.
    const interval = (site, i) => (site[key].length > 1 ? ` (${low[i].toFixed(1)} to ${high[i].toFixed(1)})` : "");
    return {
      name,
      x: tried.map((site) => site.km + (side * length) / 200),
      y: mean,
      error_y: { array: mean.map((m, i) => high[i] - m), arrayminus: mean.map((m, i) => m - low[i]), color },
      text: tried.map((site, i) => `${plain(site.name)}: ${mean[i].toFixed(1)} min${interval(site, i)}`),
      mode: "markers",
      marker: { color, symbol, size: 9 },
      hoverinfo: "text",
    };
  };
  const onLine = (places, own) => ({ x: places, y: places.map(() => 0), yaxis: "y2", hoverinfo: "skip", ...own });
  const built = sites.filter((site) => site.built).map((site) => site.km);
  const places = stations.map(([km]) => km);
  const traces = [
    savings("alone", "As the only loop", PALETTE.series[0], "circle", -1),
    savings("inBest", "Beside the best placement's others", PALETTE.series[1], "diamond", 1),
    onLine(places, { mode: "lines+markers", line: { color: PALETTE.ink }, showlegend: false }),
    onLine(built, { name: "Build here", mode: "markers", marker: { symbol: "square", size: 14, color: PALETTE.series[2] } }),
  ];
  const ticktext = stations.map(([, name]) => plain(name, 20));
  const axes = {
    xaxis: { tickvals: places, ticktext, anchor: "y2", gridcolor: GRID, zeroline: false, automargin: true, fixedrange: true },
    yaxis: { title: { text: "Waiting saved (min a train)" }, domain: [0.13, 1], rangemode: "tozero", gridcolor: GRID, fixedrange: true },
    yaxis2: { domain: [0, 0.1], visible: false, fixedrange: true },
  };
  plot(byId("sites"), traces, axes, STILL);
}
