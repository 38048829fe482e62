// The charts. Plotly reads some HTML in its labels, so every name goes through `plain`.
const plain = (text) => String(text).replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;");
const written = (name) => plain(labelOf(name));
const colour = (name) => DATA.colours[name] ?? DATA.colours[name.split(".")[0]] ?? "#888888";
const isNarrow = () => matchMedia("screen and (max-width: 40rem)").matches;
const SIDES = ["#332288", "#CC6677"];

async function chart(id, traces, height, layout = {}) {
  const axes = Object.fromEntries(["xaxis", "yaxis"].map((axis) => [axis, { automargin: true, gridcolor: "#e8e8e8", ...layout[axis] }]));
  const legend = { orientation: "h", yanchor: "bottom", y: 1.02, itemclick: "toggle" };
  const usual = { height, margin: { l: 10, r: 10, t: 10, b: 10 }, font: { family: "system-ui, sans-serif" }, legend };
  // A finger on a chart must still scroll the page.
  const touch = isNarrow() ? { dragmode: false } : {};
  await Plotly.react(id, traces, { ...usual, ...layout, ...axes, ...touch }, { displayModeBar: false, responsive: true });
  $(id).setAttribute("role", "img");
  $(id).setAttribute("aria-label", `Chart: ${$(id).closest(".part")?.querySelector("h2, h3").textContent ?? id}`);
}

function scaleChartsToPaper() {
  for (const svg of document.querySelectorAll(".main-svg")) {
    const [width, height] = ["width", "height"].map((side) => svg.getAttribute(side));
    svg.setAttribute("viewBox", `0 0 ${width} ${height}`);
    svg.parentNode.style.setProperty("--shape", `${width} / ${height}`);
  }
}

function drawFront(sides) {
  const [y, x = "point"] = sides[0].objectives, units = sides[0].units;
  const traces = sides.map((side, i) => {
    const rows = records(side.tables.front), totals = records(side.tables.totals);
    const of = (row, name) => row[name] ?? totals.find((t) => t.point === row.point && t.account === name)?.value;
    return {
      name: written(side.name), x: rows.map((row) => of(row, x)), y: rows.map((row) => of(row, y)),
      text: rows.map((row) => `point ${row.point}`), mode: side.objectives.length === 2 ? "lines+markers" : "markers",
      line: { width: 1, dash: "dot", color: SIDES[i] }, hoverinfo: "text+x+y",
      marker: { color: SIDES[i], symbol: rows.map((row) => (row.status === "audit_failed" ? "x" : i ? "diamond" : "circle")), opacity: 1, size: rows.map((row) => (row.point === side.point ? 18 : 10)) },
    };
  });
  const title = (name) => ({ title: { text: plain(units[name] ? `${labelOf(name)} (${units[name]})` : labelOf(name)) }, zeroline: false });
  return chart("front", traces, 380, { xaxis: title(x), yaxis: title(y), hovermode: "closest", dragmode: false, showlegend: sides.length > 1 });
}

function drawCosts(sides, rowsOf) {
  const sums = sides.map((side) => sumBy(rowsOf(side, "costs"), "technology"));
  const size = (name) => Math.max(...sums.map((sum) => Math.abs(sum.get(name) ?? 0)));
  const all = [...new Set(sums.flatMap((sum) => [...sum.keys()]))], nearZero = 1e-9 * Math.max(...all.map(size));
  const names = all.filter((name) => size(name) > nearZero).sort((a, b) => size(b) - size(a)).slice(0, 30).reverse();
  const traces = sides.map((side, i) => ({
    type: "bar", orientation: "h", name: plain(side.label), y: names.map(written), x: names.map((name) => sums[i].get(name) ?? 0),
    marker: { color: sides.length > 1 ? SIDES[i] : names.map(colour) },
  }));
  const layout = { xaxis: { title: { text: plain(sides[0].units.cost) } }, yaxis: { type: "category", dtick: 1 }, dragmode: false, showlegend: sides.length > 1 };
  chart("costs", traces, 100 + 24 * names.length * Math.sqrt(sides.length), layout);
}

// On a phone there is room for three columns, so each carrier gets a separate diagram.
function drawSankey(flows) {
  const carriers = [...sumBy(flows, "carrier")].sort((a, b) => b[1] - a[1]).slice(0, 12);
  const parts = isNarrow() ? carriers.map(([name]) => flows.filter((flow) => flow.carrier === name)) : [flows];
  const traces = parts.map(sankeyOf), sides = (part) => Math.max(...["supply", "use"].map((way) => part.filter((flow) => flow.direction === way).length));
  const heights = parts.map((part, i) => (isNarrow() ? 60 + 32 * sides(part) : Math.min(220 + 12 * traces[i].link.value.length, 640)));
  const total = heights.reduce((a, b) => a + b);
  let top = 1;
  traces.forEach((trace, i) => (trace.domain = { y: [top - (heights[i] - 24) / total, top] }, top -= heights[i] / total));
  return chart("sankey", traces, total, { font: { size: isNarrow() ? 10 : 12 }, margin: { l: 2, r: 2, t: 10, b: 2 } });
}

function sankeyOf(flows) {
  const largest = Math.max(...flows.map((flow) => flow.value)), nodes = new Map();
  const node = (key, label, paint) => (nodes.has(key) || nodes.set(key, { index: nodes.size, label, paint }), nodes.get(key).index);
  const links = flows.filter((flow) => flow.value > 5e-4 * largest).map((flow) => {
    // A store, a market or a net load stands on both sides of its carrier, which keeps the diagram free of loops.
    const label = ["charge", "discharge", "sell", "feed_in"].includes(flow.flow) ? `${labelOf(flow.technology)} (${flow.flow.replace("_", "-")})` : labelOf(flow.technology);
    const ends = [node(`t ${label}`, label, colour(flow.technology)), node(`c ${flow.carrier}`, labelOf(flow.carrier), "#444444")];
    return { ends: flow.direction === "supply" ? ends : ends.reverse(), value: flow.value, paint: `${colour(flow.technology)}66` };
  });
  // Plotly piles up the nodes of a loop, so the loop's smallest flow ends at an extra node, "to …", instead.
  const laid = [], labels = [...nodes.values()].map((n) => n.label);
  for (const link of [...links].sort((a, b) => b.value - a.value)) {
    const [from, to] = link.ends, reached = new Set([to]);
    for (const at of reached) for (const [a, b] of laid) if (a === at) reached.add(b);
    if (reached.has(from)) link.ends = [from, node(`to ${to}`, `to ${labels[to]}`, "#888888")];
    laid.push(link.ends);
  }
  const all = [...nodes.values()];
  return {
    type: "sankey", arrangement: "fixed", valueformat: largest >= 1000 ? ",.0f" : ".3~g", valuesuffix: plain(` ${flows[0].unit}`),
    node: { label: all.map((n) => plain(n.label)), color: all.map((n) => n.paint), pad: 14, thickness: 12, line: { width: 0 } },
    link: { source: links.map((l) => l.ends[0]), target: links.map((l) => l.ends[1]), value: links.map((l) => l.value), color: links.map((l) => l.paint) },
  };
}

// Draws one carrier's flows and the storage levels over time. `span` is the number of a week, or "all".
// A long span of flows is drawn in daily means.
function drawCourses(packed, series, carrier, span, power) {
  const count = series[0].values.length, perWeek = Math.round(168 / packed.hours), start = Date.parse(`${packed.start}Z`);
  const [first, last] = span === "all" ? [0, count] : [span * perWeek, Math.min((Number(span) + 1) * perWeek, count)];
  const time = (step) => new Date(start + step * packed.hours * 3.6e6).toISOString().slice(0, 16);
  function line(entry, merge) {
    const x = [], y = [];
    for (let step = first; step < last; step += merge) {
      const part = entry.values.slice(step, Math.min(step + merge, last));
      x.push(time(step));
      y.push((entry.direction === "use" ? -1 : 1) * part.reduce((a, b) => a + b) / part.length);
    }
    return { x, y, name: written(entry.technology), legendgroup: plain(entry.technology), mode: "lines" };
  }
  const merge = last - first > 1000 ? Math.max(Math.round(24 / packed.hours), 1) : 1, listed = new Set();
  const flows = series.filter((entry) => entry.carrier === carrier).map((entry) => ({
    ...line(entry, merge), stackgroup: entry.direction, fillcolor: colour(entry.technology), line: { width: 0, shape: "hv", color: colour(entry.technology) },
    showlegend: !listed.has(entry.technology) && Boolean(listed.add(entry.technology)),
  }));
  const mean = merge * packed.hours >= 24 ? ", daily mean" : "", xaxis = { type: "date", title: { text: packed.clock } };
  chart("dispatch", flows, 400, { xaxis, yaxis: { title: { text: plain(`use ← ${power}${mean} → supply`) } } });
  const levels = series.filter((entry) => entry.direction === "level").map((entry) => ({ ...line(entry, 1), line: { width: 1, color: colour(entry.technology) } }));
  $("levels-part").hidden = !levels.length;
  if (levels.length) chart("levels", levels, 300, { xaxis, yaxis: { title: { text: plain(`${power}h`) }, rangemode: "tozero" }, showlegend: true });
}
