// Bills, cash flows and survival.
const CASH = { baseline: "#117733", investment: "#332288", replacement: "#88CCEE", subsidies: "#44AA99", bills: "#CC6677", running: "#DDCC77", salvage: "#999933" };
const KINDS = { rebate: "subsidies", tax_credit: "subsidies", depreciation: "subsidies", purchases: "bills", sales: "bills", charges: "bills" };
const MONTHS = "Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec".split(" ");

function showBills(sides) {
  const [side] = sides, before = { ...side, point: side.baseline, label: labelOf(side.baseline) };
  const columns = [before, ...sides].map((column) => ({ label: column.label, rows: rowsOf(column, "bills") })).filter((column, i) => i || column.rows.length);
  const all = columns.flatMap((column) => column.rows);
  if (($("bill-part").hidden = !all.length)) return;
  const several = new Set(all.map((row) => row.technology)).size > 1;
  const line = (row) => (several ? `${labelOf(row.technology)}: ${labelOf(row.item).toLowerCase()}` : labelOf(row.item));
  const sums = columns.map((column) => sumBy(column.rows.map((row) => ({ line: line(row), value: row.value })), "line"));
  const totals = sums.map((sum) => [...sum.values()].reduce((a, b) => a + b, 0));
  const lines = [...new Set(all.map(line))].map((name) => [name, ...sums.map((sum) => sum.get(name) ?? null)]);
  const rows = fillTable("bill", [`${side.currency} a year`, ...columns.map((column) => column.label)], [...lines, ["Total", ...totals]]);
  rows[lines.length].style.fontWeight = 600;
  const hasBefore = columns.length > sides.length, months = [...new Set(all.map((row) => row.month))].sort((a, b) => a - b);
  $("bill-title").textContent = hasBefore ? "The bill, before and after" : "The bill";
  if (($("months").hidden = months.length < 2)) return;
  const traces = columns.map((column, i) => ({
    type: "bar", name: plain(column.label), x: months.map((month) => MONTHS[month - 1]), y: months.map((month) => sumBy(column.rows, "month").get(month) ?? 0),
    marker: { color: [...(hasBefore ? ["#BBBBBB"] : []), ...SIDES][i] },
  }));
  chart("months", traces, 260, { yaxis: { title: { text: plain(side.currency) } }, dragmode: false, showlegend: traces.length > 1 });
}

function showCash(sides) {
  const [side] = sides, rows = rowsOf(side, "cashflows"), against = rows.some((row) => row.item === "baseline");
  if (($("cash-part").hidden = !rows.some((row) => row.item === "investment"))) return;
  $("cash-about").textContent = `After tax${against ? `, and against ${labelOf(side.baseline).toLowerCase()}` : ""}. The running sum is not discounted.`;
  const kind = ({ item }) => KINDS[item] ?? (item in CASH ? item : "running");
  const names = { baseline: "Costs avoided", subsidies: "Subsidies and write-offs", running: "Other running costs" };
  const traces = Object.keys(CASH).map((name) => [name, sumBy(rows.filter((row) => kind(row) === name), "year")]).filter(([, sums]) => sums.size).map(([name, sums]) => ({
    type: "bar", name: names[name] ?? name[0].toUpperCase() + name.slice(1), x: [...sums.keys()], y: [...sums.values()], marker: { color: CASH[name] },
  }));
  sides.forEach((shown, i) => {
    const years = [...sumBy(rowsOf(shown, "cashflows"), "year")].sort((a, b) => a[0] - b[0]);
    let sum = 0;
    const name = sides.length > 1 ? `Running sum, ${plain(shown.label)}` : "Running sum";
    traces.push({ name, mode: "lines", x: years.map(([year]) => year), y: years.map(([, value]) => (sum += value)), line: { color: "#222222", dash: i ? "dot" : "solid" } });
  });
  chart("cash", traces, isNarrow() ? 440 : 360, { barmode: "relative", xaxis: { title: { text: "Year" } }, yaxis: { title: { text: plain(side.currency) } }, dragmode: false });
}

function showSurvival(sides) {
  const traces = sides.flatMap((side, i) => {
    const rows = rowsOf(side, "survival"), outages = [...new Set(rows.map((row) => row.outage))];
    return outages.map((outage, k) => {
      const curve = rows.filter((row) => row.outage === outage), ends = curve.length < 336 ? [[curve.length + 1, 0]] : [];
      const steps = [[0, 1], ...curve.map((row) => [row.hours, row.share]), ...ends];
      const name = plain(sides.length > 1 ? `${labelOf(outage)}, ${side.label}` : labelOf(outage));
      return { name, mode: "lines", x: steps.map(([hours]) => hours), y: steps.map(([, share]) => share), line: { color: SIDES[i], dash: ["solid", "dash", "dot"][k % 3] } };
    });
  });
  if (($("survival-part").hidden = !traces.length)) return;
  const yaxis = { title: { text: "Share of outages" }, tickformat: ".0%", range: [0, 1.03] };
  chart("survival", traces, 280, { xaxis: { title: { text: "Hours" }, rangemode: "tozero" }, yaxis, dragmode: false, showlegend: traces.length > 1 });
}
