// Numbers, tables and downloads. Names from the study only ever become text nodes.
"use strict";
const DATA = JSON.parse(document.getElementById("data").textContent);
const $ = (id) => document.getElementById(id);
const labelOf = (name) => (Object.hasOwn(DATA.labels, name) ? DATA.labels[name] : name);

function element(tag, text = "", className = "") {
  return Object.assign(document.createElement(tag), { textContent: text, className });
}

function records(table) {
  return (table?.rows ?? []).map((row) => Object.fromEntries(table.columns.map((name, i) => [name, row[i]])));
}

function sumBy(rows, key, value = "value") {
  const sums = new Map();
  for (const row of rows) sums.set(row[key], (sums.get(row[key]) ?? 0) + row[value]);
  return sums;
}

function number(value) {
  if (value === null || value === undefined) return "–";
  if (Math.abs(value) >= 1000) return Math.round(value).toLocaleString("en");
  return value && Math.abs(value) < 1e-3 ? value.toExponential(2) : String(Number(value.toPrecision(4)));
}

function fillTable(id, headings, rows) {
  const table = element("table"), head = table.createTHead().insertRow(), body = table.createTBody();
  const numeric = headings.map((_, i) => rows.every((row) => typeof row[i] !== "string" || /^[−\d–]/.test(row[i]) && i > 0));
  headings.forEach((heading, i) => head.append(element("th", heading, numeric[i] ? "number" : "")));
  $(id).tabIndex = 0;
  for (const row of rows) {
    const cells = row.map((cell, i) => element("td", typeof cell === "string" ? cell : number(cell), numeric[i] ? "number" : ""));
    body.insertRow().append(...cells);
  }
  $(id).replaceChildren(table);
  return body.rows;
}

function fillSelect(id, values, preferred) {
  const options = values.map((value) => (Array.isArray(value) ? value : [value, value]).map(String));
  const wanted = String(preferred ?? $(id).value);
  $(id).replaceChildren(...options.map(([value, label]) => new Option(label, value, false, value === wanted)));
}

function downloadButton(name, table) {
  // A spreadsheet would take text that starts like this for a formula.
  const cell = (value) => typeof value !== "string" ? value ?? "" : `"${value.replace(/(^|[;\t\r\n])(?=['"\s]*[=+\-@\uff1d\uff0b\uff0d\uff20])/g, "$1'").replaceAll('"', '""')}"`;
  const button = element("button", name);
  button.onclick = () => {
    const text = [table.columns, ...table.rows].map((row) => row.map(cell).join(",")).join("\r\n");
    const href = URL.createObjectURL(new Blob(["\ufeff" + text], { type: "text/csv" }));
    Object.assign(element("a"), { href, download: `${name}.csv` }).click();
    setTimeout(() => URL.revokeObjectURL(href), 10000);
  };
  return button;
}

// Decodes a design's time series, which are deflated, with one byte per step as a share of the peak.
async function unpack(packed) {
  const bytes = Uint8Array.from(atob(packed.data), (letter) => letter.charCodeAt(0));
  const stream = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("deflate"));
  const all = new Uint8Array(await new Response(stream).arrayBuffer()), length = all.length / packed.series.length;
  return packed.series.map(([technology, , carrier, direction, peak], i) => ({
    technology, carrier, direction, values: Array.from(all.subarray(i * length, (i + 1) * length), (v) => (v * peak) / 255),
  }));
}
