// Find a place by its name or on the map, and show its report.
import { byId, call, download, parsed } from "./common.js";

const [search, places, status, error, result, files] = ["search", "places", "status", "error", "result", "files"].map(byId);
const latest = { list: 0, report: 0 };
let key = "";

function refuse({ message }) {
  [error.textContent, status.textContent, result.className] = [message, "", "refused"];
}

function report(query = {}) {
  const chosen = [...files.files];
  const sent = { key, multiplier: byId("multiplier").value, names: chosen.map((file) => file.name), sizes: chosen.map((file) => file.size) };
  return call("/page/place", { ...sent, ...query }, new Blob(chosen));
}

async function show() {
  byId("no-files").hidden = !files.files.length;
  if (!key && !files.files.length) return location.reload();
  const mine = ++latest.report;
  [error.textContent, status.textContent, result.className] = ["", status.dataset.working, "opening"];
  for (const shape of document.querySelectorAll("#map [data-key]")) shape.classList.toggle("chosen", key !== "" && shape.dataset.key.startsWith(key.slice(0, 5)));
  const page = await (await report()).text();
  if (mine !== latest.report) return;
  result.replaceChildren(...parsed(page).querySelector("main").childNodes);
  [status.textContent, result.className, byId("downloads").hidden] = ["", "report", false];
  result.scrollIntoView();
}

function choose(chosen) {
  if (key && chosen !== key) byId("multiplier").value = byId("multiplier").defaultValue; // each place has its own
  key = chosen;
  show().catch(refuse);
}

async function list(query) {
  const mine = ++latest.list;
  const found = await (await call("/page/places", query)).json();
  if (mine !== latest.list) return [];
  status.textContent = found.some((place) => place.is_sure) || !query.text?.trim() ? "" : status.dataset.none;
  const button = (place) => Object.assign(document.createElement("button"), { type: "button", textContent: place.name, onclick: () => choose(place.key) });
  places.replaceChildren(...found.map(button));
  return found;
}

search.addEventListener("input", () => list({ text: search.value }).catch(refuse));
byId("form").addEventListener("submit", async (event) => {
  event.preventDefault();
  const found = await list({ text: search.value }).catch(refuse);
  if (found?.length === 1 && found[0].is_sure) choose(found[0].key);
  else places.firstElementChild?.focus();
});
byId("map").addEventListener("click", async ({ target }) => {
  if (!target.dataset.key) return;
  await list({ within: target.dataset.key }).catch(refuse);
  choose(target.dataset.key);
});
files.addEventListener("change", () => choose(key));
byId("multiplier").addEventListener("change", () => key && choose(key));
byId("no-files").addEventListener("click", () => {
  files.value = "";
  choose(key);
});
for (const [id, suffix, is_workbook] of [["save-report", ".html", false], ["save-workbook", ".xlsx", true]]) {
  byId(id).addEventListener("click", () =>
    report({ is_workbook }).then((response) => download(response, result.querySelector("h1").textContent + suffix), refuse),
  );
}
if (search.value) list({ text: search.value }).catch(refuse); // typed before this script had loaded
