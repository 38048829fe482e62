// Sliders for a price and a budget, each of which picks a point. Each possible pick has a step.
const steps = { price: [], budget: [] };
const least = (rows, by) => rows.reduce((best, row) => (by(row) < by(best) ? row : best)).point;
// No slider picks a point that fails its audit.
const valid = (scenario) => records(scenario.tables.front).filter((row) => row.status !== "audit_failed");

function roundedUp(value, digits) {
  const unit = 10 ** (Math.floor(Math.log10(Math.abs(value) || 1)) - digits + 1);
  return Number((Math.ceil(value / unit - 1e-9) * unit).toPrecision(digits + 1));
}

function byPrice(scenario, price) {
  const [name, factor] = scenario.priced, [first] = scenario.objectives;
  return least(valid(scenario), (row) => row[first] + (price / factor) * row[name]);
}

// Whether anything is invested, and the points with their outlay: the investment, or else the first objective.
function outlays(scenario) {
  const finance = records(scenario.tables.finance), front = valid(scenario);
  const invests = finance.some((row) => row.investment > 0);
  return [invests, front.map((row) => ({ ...row, outlay: invests ? finance[row.point].investment : row[scenario.objectives[0]] }))];
}

function byBudget(scenario, budget) {
  const aim = scenario.priced?.[0] ?? scenario.objectives[0];
  return least(outlays(scenario)[1].filter((row) => row.outlay <= budget + 1e-8 * Math.abs(budget)), (row) => row[aim]);
}

// Round prices, the prices at which the best point changes, and the study's price.
function priceSteps(scenario) {
  const [name, factor, , studyPrice] = scenario.priced, [first] = scenario.objectives, front = valid(scenario);
  const turns = [];
  for (let at = front[0]; ;) {
    const rate = (row) => (factor * (row[first] - at[first])) / (at[name] - row[name]), better = front.filter((row) => row[name] < at[name]);
    if (!better.length) break;
    const point = least(better, rate), next = front.find((row) => row.point === point);
    turns.push(Math.max(rate(next), 0));
    at = next;
  }
  const top = roundedUp(1.1 * Math.max(...turns, 0), 1), bottom = Math.min(...turns.filter((turn) => turn > 0), top) / 3, ladder = [];
  for (let power = Math.floor(Math.log10(Math.max(bottom, top / 1e5) || 1)); 10 ** power <= top; power++) {
    ladder.push(...[1, 1.5, 2, 3, 4, 5, 7.5].map((step) => Number((step * 10 ** power).toPrecision(2))).filter((step) => step <= top));
  }
  return [0, ...ladder, ...turns.map((turn) => roundedUp(turn * 1.0001, 3)), top, Number(((studyPrice ?? 0) * factor).toPrecision(9))];
}

function setSliders(scenario) {
  const several = valid(scenario).length > 1, [invests, rows] = outlays(scenario);
  steps.price = several && scenario.priced ? priceSteps(scenario) : [];
  steps.budget = several ? rows.map((row) => roundedUp(row.outlay, 3)) : [];
  const [name, , per] = scenario.priced ?? [], money = scenario.units[scenario.objectives[0]];
  $("price-name").textContent = ["ghg", "co2_emissions"].includes(name) ? "Carbon price" : `Price of ${labelOf(name ?? "").toLowerCase()}`;
  $("price").dataset.unit = `${money.replace(/\/a$/, "")}/${per?.split(" ")[0]}`;
  $("budget-name").textContent = invests ? "Budget to invest" : "Budget";
  $("budget").dataset.unit = invests ? scenario.currency : money;
  for (const id of ["price", "budget"]) {
    steps[id] = [...new Set(steps[id])].sort((a, b) => a - b);
    $(`${id}-label`).hidden = steps[id].length < 2;
    Object.assign($(id), { min: 0, max: steps[id].length - 1 });
    $(id).value = id === "price" ? Math.max(steps.price.indexOf(Number(((scenario.priced?.[3] ?? 0) * scenario.priced?.[1]).toPrecision(9))), 0) : 0;
  }
}

// Moves each slider to a step that picks `point`.
function followPoint(scenario, point) {
  for (const [id, pick] of [["price", byPrice], ["budget", byBudget]]) {
    const gives = (step) => step !== undefined && pick(scenario, step) === point;
    const at = gives(steps[id][$(id).value]) ? Number($(id).value) : steps[id].findIndex(gives);
    if (at >= 0) $(id).value = at;
    const shown = `${number(steps[id][$(id).value])} ${$(id).dataset.unit}`;
    $(`${id}-shown`).textContent = at < 0 ? "(none gives this point)" : shown;
    $(id).setAttribute("aria-valuetext", shown);
  }
}
