// A train's times under the pointer. Plotly's own hover knows only the corners of a line.
const REACH_PX = 8;
const CALLS_SHOWN = 9;

function pixelsFrom(run, px, py, xaxis, yaxis) {
  let least = Infinity;
  for (let i = 1; i < run.x.length; i++) {
    const [ax, ay] = [xaxis.l2p(run.x[i - 1]), yaxis.l2p(run.y[i - 1])];
    const [dx, dy] = [xaxis.l2p(run.x[i]) - ax, yaxis.l2p(run.y[i]) - ay];
    const along = Math.max(0, Math.min(1, ((px - ax) * dx + (py - ay) * dy) / (dx * dx + dy * dy || 1)));
    least = Math.min(least, Math.hypot(ax + along * dx - px, ay + along * dy - py));
  }
  return least;
}

function callsNear(run, stations, time) {
  const [arrivals, departures] = columns(run.calls, 2);
  const next = arrivals.findLastIndex((arrival) => arrival <= time);
  const first = Math.max(0, Math.min(next - (CALLS_SHOWN >> 1), arrivals.length - CALLS_SHOWN));
  return arrivals.slice(first, first + CALLS_SHOWN).map((arrival, offset) => {
    const i = first + offset;
    const leaves = departures[i] > arrival ? ` – ${clock(departures[i])}` : "";
    const onward = run.tracks?.[i] ? `, on by track ${run.tracks[i]}` : "";
    return element("div", `${clock(arrival)}${leaves}  ${stations[run.first + (run.forward ? i : -i)][1]}${onward}`);
  });
}

function hoverTrains(chart, tip, state) {
  const show = (event) => {
    const { xaxis, yaxis } = chart._fullLayout;
    const frame = chart.getBoundingClientRect();
    const [px, py] = [event.clientX - frame.left - xaxis._offset, event.clientY - frame.top - yaxis._offset];
    const inside = px >= 0 && px <= xaxis._length && py >= 0 && py <= yaxis._length;
    let [nearest, least] = [null, REACH_PX];
    for (const run of inside ? during(state.shown, [xaxis.p2l(px - REACH_PX), xaxis.p2l(px + REACH_PX)]) : []) {
      const distance = pixelsFrom(run, px, py, xaxis, yaxis);
      if (distance < least) [nearest, least] = [run, distance];
    }
    tip.hidden = !nearest || Boolean(chart.querySelector(".hovertext"));
    if (tip.hidden) return;
    const words = state.view.trains.find(([id]) => id === nearest.train).filter(Boolean);
    if (state.corridor.behind.includes(nearest)) words.push(state.view.behind);
    const calls = callsNear(nearest, state.corridor.stations, xaxis.p2l(px));
    tip.replaceChildren(element("strong", words.join(" · ")), ...calls);
    tip.style.left = `${Math.max(0, Math.min(event.clientX + 14, innerWidth - tip.offsetWidth - 20))}px`;
    tip.style.top = `${Math.max(0, Math.min(event.clientY + 14, innerHeight - tip.offsetHeight - 4))}px`;
  };
  chart.addEventListener("mousemove", show);
  chart.addEventListener("mouseleave", () => (tip.hidden = true));
}
