"use strict";
const byId = (id) => document.getElementById(id);
const { texts, rows: grants, exceptions } = JSON.parse(byId("data").textContent);
const grid = byId("grid");
const rows = [...grid.tBodies[0].rows];
const lists = [...document.querySelectorAll("#grants article")];
const controls = ["search", "department", "profile", "workspace"].map(byId).filter(Boolean);
const places = [...grid.querySelectorAll(".place")].map((header) => header.textContent);
const toggles = [...document.querySelectorAll("[data-tag]")];
const fold = (text) => text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase();

// One button of the grid is in the tab order, so that Tab can get past 1,000 rows.
let current;
function makeCurrent(button) {
  if (current) current.tabIndex = -1;
  current = button;
  if (current) current.tabIndex = 0;
}

let foldedTexts, foldedRows;
function searchFor(word) {
  foldedTexts ??= (texts ?? []).map(fold);
  foldedRows ??= rows.map((row) => fold(row.cells[0].textContent + " " + row.dataset.department + " " + row.dataset.tags + " " + (row.querySelector(".profiles")?.textContent ?? "")));
  const found = foldedTexts.map((text) => text.includes(word));
  return (i) => foldedRows[i].includes(word) || grants[i].some(([, team, permission, , source, , rest]) => found[team] || found[permission] || found[source] || found[rest]);
}

function filter() {
  const search = byId("search").value.trim();
  const department = byId("department").value;
  const profile = byId("profile")?.value;
  const workspace = byId("workspace").value;
  const pressed = toggles.filter((toggle) => toggle.ariaPressed === "true");
  const tests = fold(search).split(/\s+/).filter(Boolean).map(searchFor);
  let shown = 0;
  rows.forEach((row, i) => {
    const tags = row.dataset.tags.split(" ");
    const keep = tests.every((test) => test(i)) &&
      (!department || row.dataset.department === department) &&
      (!profile || (row.dataset.profiles || "none").split(" ").includes(profile)) &&
      (!workspace || row.querySelector(`[data-column="${workspace}"]`) !== null) &&
      pressed.every((toggle) => tags.includes(toggle.dataset.tag));
    if (row.hidden === keep) row.hidden = lists[i].hidden = !keep;
    if (keep) shown++;
  });
  // The controls are not printed, so the count says what they are set to.
  const active = [search && `"${search}"`, department, profile && `profile ${byId("profile").selectedOptions[0].text}`, workspace && places[workspace], ...pressed.map((toggle) => toggle.lastChild.textContent.trim())].filter(Boolean);
  byId("shown").textContent = `Showing ${shown} of ${rows.length} users${active.length ? ": " + active.join(", ") : ""}.`;
  makeCurrent(rows.find((row) => !row.hidden)?.querySelector("button"));
}

function openDetails(button) {
  const row = button.closest("tr");
  const column = button.dataset.column;
  const user = row.querySelector("button").textContent;
  byId("details-title").textContent = column ? `${user}: ${places[column]}` : user;
  const body = byId("details").querySelector("tbody");
  body.replaceChildren();
  for (const [place, team, permission, sensitive, source, number, rest] of grants[row.sectionRowIndex]) {
    if (column && place !== Number(column) && !(place === 0 && "inherited" in button.dataset)) continue;
    const line = body.insertRow();
    line.insertCell().textContent = places[place] + (texts[team] ? ` / ${texts[team]}` : "");
    const name = line.insertCell();
    name.textContent = texts[permission] + (sensitive ? " (sensitive)" : "");
    name.className = sensitive ? "sensitive" : "";
    line.insertCell().textContent = texts[source] + (number || "") + texts[rest];
  }
  if (body.rows.length === 0) body.insertRow().insertCell().textContent = "No access";
  byId("exceptions").textContent = exceptions[row.sectionRowIndex].map((text) => texts[text]).join("\n");
  byId("details").showModal();
}

function neighbour(button, key) {
  const row = button.closest("tr");
  if (key === "ArrowLeft" || key === "ArrowRight") {
    const buttons = [...row.querySelectorAll("button")];
    return buttons[buttons.indexOf(button) + (key === "ArrowRight" ? 1 : -1)];
  }
  const visible = rows.filter((other) => !other.hidden);
  const at = visible.indexOf(row);
  const next = visible[{ ArrowUp: at - 1, ArrowDown: at + 1, Home: 0, End: visible.length - 1 }[key]];
  return next && (next.cells[button.parentElement.cellIndex].querySelector("button") ?? next.querySelector("button"));
}

grid.addEventListener("click", (event) => {
  const button = event.target.closest("button");
  if (button) openDetails(button);
});
grid.addEventListener("focusin", (event) => makeCurrent(event.target));
grid.addEventListener("keydown", (event) => {
  const next = neighbour(event.target, event.key);
  if (!next) return;
  event.preventDefault();
  next.focus();
});
for (const control of controls) control.addEventListener("input", filter);
byId("workspace").addEventListener("input", ({ target }) => {
  if (target.value) grid.querySelectorAll(".place")[target.value].scrollIntoView({ block: "nearest", inline: "nearest" });
});
for (const toggle of toggles) {
  toggle.addEventListener("click", () => {
    toggle.ariaPressed = String(toggle.ariaPressed !== "true");
    filter();
  });
}
byId("clear").addEventListener("click", () => {
  for (const control of controls) control.value = "";
  for (const toggle of toggles) toggle.ariaPressed = "false";
  filter();
});
makeCurrent(grid.querySelector("button"));

// What is scrolled to must not end up under the header or the names.
const corner = grid.tHead.rows[0].cells[0];
new ResizeObserver(() => {
  grid.style.setProperty("--names", `${corner.offsetWidth + 4}px`);
  grid.style.setProperty("--header", `${corner.offsetHeight + 4}px`);
}).observe(corner);
