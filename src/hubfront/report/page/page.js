// Reads the page's controls, and shows the selected designs.
const current = () => DATA.scenarios[$("scenario").value];

// The one or two selected designs. Each "side" is a scenario's data, with a point and a label.
function chosenSides() {
  const ids = [["scenario", "point"], ["other", "other-point"]].filter(([scenario]) => $(scenario).value);
  const mixed = ids.some(([scenario]) => $(scenario).value !== DATA.order[0]);
  return ids.map(([scenario, point]) => {
    const name = $(scenario).value, data = DATA.scenarios[name], lone = data.tables.front.rows.length === 1;
    const label = mixed ? labelOf(name) + (lone ? "" : `, point ${$(point).value}`) : lone ? "This design" : `Point ${$(point).value}`;
    return { ...data, name, point: Number($(point).value), label };
  });
}

function rowsOf(side, table) {
  const rows = records(side.tables[table]).filter((row) => row.point === side.point);
  const byStage = !["costs", "impacts", "cashflows"].includes(table);
  return rows.filter((row) => !byStage || row.year === undefined || String(row.year) === $("stage").value);
}

const pointsOf = (scenario) => records(scenario?.tables.front).map(({ point }) => [point, scenario.named[point] ? `${point}: ${scenario.named[point]}` : point]);

function showOther() {
  const other = DATA.scenarios[$("other").value], point = Number($("point").value);
  fillSelect("other-point", pointsOf(other), other === current() ? (point ? point - 1 : 1) : point);
  $("other-point-label").hidden = $("other-point").length < 2;
  return showPoint();
}

function showScenario() {
  const scenario = current();
  fillSelect("point", pointsOf(scenario), scenario.chosen);
  setSliders(scenario);
  $("point-label").hidden = $("front-part").hidden = $("point").length < 2;
  $("other-label").hidden = $("point").length < 2 && DATA.order.length < 2;
  fillSelect("stage", [...new Set(records(scenario.tables.sizes).map((row) => row.year).filter(Boolean))]);
  $("stage-label").hidden = !$("stage").value;
  $("choices").hidden = $("other-label").hidden && $("stage-label").hidden;
  const about = [element("p", `Changes: ${scenario.changes}`, "faint"), ...scenario.findings.map((text) => element("p", text)), ...scenario.notes.map((text) => element("p", text, "note"))];
  $("about").replaceChildren(...($("scenario").value === DATA.order[0] ? [] : about));
  $("downloads").replaceChildren(...Object.entries({ ...scenario.tables, ...DATA.analyses }).map((entry) => downloadButton(...entry)));
  for (const figure of document.querySelectorAll("figure")) figure.hidden = !["", $("scenario").value].includes(figure.dataset.scenario);
  return showOther();
}

function choose(id, point) {
  $(id).value = point;
  showPoint();
}

function showAnswer(sides) {
  const [side] = sides, recommended = side.point === side.chosen || !valid(side).length, isBase = side.name === DATA.order[0];
  const answers = sides.map((shown) => shown.answers[shown.point] ?? { headline: shown.label, figures: [], remarks: [] });
  $("headline").textContent = answers[0].headline;
  $("why").textContent = (isBase ? "" : `In the scenario ${labelOf(side.name)}. `) + (recommended ? side.why : `This is point ${side.point}. The recommendation is point ${side.chosen}.`);
  $("back").hidden = recommended;
  $("firmness").hidden = !recommended || !isBase;
  $("figures").replaceChildren(...answers[0].figures.map(([name, value, note]) => {
    const tile = element("div");
    tile.append(element("dt", name), element("dd", value), element("dd", note, "faint"));
    return tile;
  }));
  $("remarks").replaceChildren(...answers[0].remarks.map((text) => element("li", text)));
  followPoint(side, side.point);
  if (($("compared-part").hidden = sides.length < 2)) return;
  const names = [...new Set(answers.flatMap((answer) => answer.figures.map(([name]) => name)))];
  const rows = names.map((name) => [name, ...answers.map((answer) => answer.figures.find(([other]) => other === name)?.[1] ?? "–")]);
  fillTable("compared", ["", ...sides.map((shown) => shown.label)], [["What to do", ...answers.map((answer) => answer.headline)], ...rows]);
}

function showFront(sides) {
  const [side] = sides, front = records(side.tables.front), hadFocus = $("points").contains(document.activeElement);
  const gap = (row) => (row.gap === null ? "–" : `${(100 * row.gap).toFixed(2)} %`);
  const headings = ["point", ...side.objectives.map((name) => `${labelOf(name)} (${side.units[name]})`), "status", "gap"];
  const shown = front.length > 30 ? front.filter((row) => row.point === side.point) : front;
  const rows = fillTable("points", headings, shown.map((row) => [row.point, ...side.objectives.map((name) => row[name]), row.status, gap(row)]));
  shown.forEach((row, i) => {
    const button = Object.assign(element("button", row.point), { ariaLabel: `Show point ${row.point}`, ariaPressed: row.point === side.point });
    rows[i].cells[0].replaceChildren(button);
    Object.assign(rows[i], { className: row.point === side.point ? "chosen" : "", onclick: () => choose("point", row.point) });
    if (hadFocus && row.point === side.point) button.focus();
  });
  return drawFront(sides).then(() => {
    $("front").removeAllListeners("plotly_click");
    $("front").on("plotly_click", ({ points: [hit] }) => choose(hit.curveNumber ? "other-point" : "point", hit.pointNumber));
  });
}

function showSufficiency(sides) {
  const shares = sides.map((side) => sumBy(rowsOf(side, "self_sufficiency"), "carrier", "self_sufficiency"));
  const names = [...new Set(shares.flatMap((byCarrier) => [...byCarrier.keys()]))], percent = (share) => (share === undefined ? "–" : `${Math.round(100 * share)} %`);
  fillTable("sufficiency", ["carrier", ...(sides.length > 1 ? sides.map((side) => side.label) : ["not from imports"])], names.map((name) => [labelOf(name), ...shares.map((byCarrier) => percent(byCarrier.get(name)))]));
  $("sufficiency-part").hidden = !names.length;
}

function sideBySide(id, sides, table, key, value, remark = () => "") {
  const sums = sides.map((side) => sumBy(rowsOf(side, table), key, value));
  const units = new Map(sides.flatMap((side) => rowsOf(side, table)).map((row) => [row[key], row.unit]));
  const names = [...units.keys()].filter((name) => sums.some((sum) => sum.get(name)));
  const headings = sides.length > 1 ? sides.map((side) => side.label) : [value];
  fillTable(id, [key, ...headings, "unit"], names.map((name) => [labelOf(name) + remark(name), ...sums.map((sum) => sum.get(name) ?? null), units.get(name)]));
  return names.length;
}

async function showPoint() {
  const sides = chosenSides(), [side] = sides;
  showAnswer(sides);
  showBills(sides);
  showCash(sides);
  showSurvival(sides);
  const drawn = $("front-part").hidden || showFront(sides);
  $("no-detail").hidden = !($("detail").hidden = !side.tables.sizes);
  if (side.tables.sizes) {
    $("sizes-title").textContent = "Sizes" + ($("stage").value && ` in ${$("stage").value}`);
    sideBySide("sizes", sides, "sizes", "technology", "size");
    drawCosts(sides, rowsOf);
    const missing = new Set(sides.flatMap((shown) => records(shown.tables.missing_factors)).map((row) => row.category));
    $("impacts-part").hidden = !sideBySide("impacts", sides, "impacts", "category", "value", (name) => (missing.has(name) ? " (incomplete)" : ""));
    showSufficiency(sides);
    const flows = rowsOf(side, "flows");
    if (!($("sankey-part").hidden = !flows.length)) await drawSankey(flows);
    await showCourses(side);
  }
  await drawn;
  document.body.dataset.shown = `${side.name}, point ${side.point}`;
}

async function showCourses(side) {
  const packed = side.courses[`${side.point} ${$("stage").value}`];
  if (($("courses-part").hidden = !packed?.series.length)) return;
  const series = await unpack(packed), weeks = Math.ceil((series[0].values.length * packed.hours) / 168);
  const users = sumBy(series.filter((entry) => entry.carrier).map((entry) => ({ carrier: entry.carrier, value: 1 })), "carrier");
  fillSelect("carrier", [...users.keys()].sort((a, b) => users.get(b) - users.get(a)).map((name) => [name, labelOf(name)]));
  fillSelect("span", [["all", "all"], ...Array.from({ length: weeks > 1 && packed.hours < 24 ? weeks : 0 }, (_, week) => [week, `week ${week + 1}`])]);
  drawCourses(packed, series, $("carrier").value, $("span").value, side.power);
}

$("scenario").onchange = showScenario;
$("other").onchange = showOther;
for (const id of ["point", "other-point", "stage", "carrier", "span"]) $(id).onchange = showPoint;
$("price").oninput = () => choose("point", byPrice(current(), steps.price[$("price").value]));
$("budget").oninput = () => choose("point", byBudget(current(), steps.budget[$("budget").value]));
$("back").onclick = () => (choose("point", current().chosen), $("point").focus({ preventScroll: true }));
matchMedia("screen and (max-width: 40rem)").onchange = () => matchMedia("screen").matches && showPoint();

const folded = [];
addEventListener("beforeprint", () => {
  scaleChartsToPaper();
  folded.push(...document.querySelectorAll("details:not([open])"));
  for (const details of folded) details.open = true;
});
addEventListener("afterprint", () => {
  for (const svg of document.querySelectorAll(".main-svg")) svg.removeAttribute("viewBox");
  for (const details of folded.splice(0)) details.open = false;
});
showScenario();
