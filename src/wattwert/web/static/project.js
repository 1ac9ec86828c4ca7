// A keystroke asks for the report's opening, which is quick. The whole report follows when typing pauses.
// For a project that is slow to work out, the server only checks the fields at a keystroke.
import { byId, call, download, lang, parsed } from "./common.js";

const PAUSE_MS = 600;
const { kind } = document.body.dataset;
const [form, result, brief, risk, coming] = ["form", "result", "brief", "risk", "coming"].map(byId);
// `project` is an opened file, and `typed` holds the texts of the fields that were changed, by key, the latest last.
let state = JSON.parse(sessionStorage.getItem(kind)) ?? { typed: {}, lang };
let whole = "report"; // the view that follows the opening
let turn = 0; // counts the updates; only the latest is shown
const running = {}; // the request under way, for the opening and for the whole
let pause;

// A chosen file goes in front of the state, with every request, since the server keeps nothing.
function send(route, query) {
  const file = form.querySelector("[type=file]")?.files[0];
  const about = file ? { file_name: file.name, file_bytes: file.size } : {};
  if (file?.size > form.dataset.mostBytes) return Promise.reject({ key: "hourly.load_file", message: form.dataset.tooLarge });
  return call(route, { kind, ...query, ...about }, new Blob([file ?? "", JSON.stringify(state)]));
}

const typable = () => [...form.elements].filter((field) => field.type !== "file");

function announce(what) {
  coming.hidden = !what;
  coming.textContent = coming.dataset[what] ?? "";
}

function toggleRisk() {
  whole = whole === "risk" ? "report" : "risk";
  [risk.textContent, risk.dataset.other] = [risk.dataset.other, risk.textContent];
}

function say(tone, headline, figure = "") {
  brief.className = `verdict ${tone}`;
  brief.firstElementChild.textContent = headline;
  brief.lastElementChild.textContent = figure;
}

function note(texts, isError, idle = {}) {
  byId("error").textContent = "";
  for (const field of form.elements) {
    field.setAttribute("aria-invalid", isError && field.name in texts);
    Object.assign(byId(`${field.name}-note`), { textContent: texts[field.name] ?? idle[field.name] ?? "", className: isError ? "error" : "error doubt" });
    if (field.name in texts) field.closest("details")?.setAttribute("open", "");
  }
}

function refuse({ key, message }) {
  const hasField = key && form.elements.namedItem(key);
  note(hasField ? { [key]: message } : {}, true);
  if (!hasField) byId("error").textContent = message;
  result.className = "refused";
  announce();
  say("bad", brief.dataset.refused, message);
}

function showReport(html, view) {
  const report = parsed(html);
  const figure = report.querySelector(".figures div");
  const headline = report.querySelector(".headline") ?? report.querySelector("h1");
  say(report.querySelector(".verdict").classList[1], headline.textContent, figure ? `${figure.children[0].textContent}: ${figure.children[1].textContent}` : "");
  if (view === "opening") report.querySelector("footer").replaceWith(...result.querySelectorAll("section, footer"));
  const unfolded = new Map([...result.querySelectorAll(".unfold")].map((box) => [box.parentNode.textContent, box.checked]));
  for (const box of report.querySelectorAll(".unfold")) box.checked = unfolded.get(box.parentNode.textContent) ?? box.checked;
  result.replaceChildren(...report.childNodes);
  result.className = view;
}

function show({ html, project, shown, doubts, idle, is_firm }, view) {
  if (html) showReport(html, view);
  else {
    result.className = "waiting";
    say("plain", brief.dataset.waiting);
  }
  announce(view === "opening" && (!html ? "answer" : project.battery?.capacity_kwh ? "size" : "report"));
  note(doubts, false, idle);
  risk.hidden = !project.risk;
  byId("firm").hidden = !is_firm;
  for (const field of typable()) if (!(field.name in state.typed)) field.value = shown[field.name] || (field.options?.[0].value ?? "");
}

// One opening and one whole report run at a time, so a keystroke never waits for a report. An outdated answer is dropped.
async function update(view) {
  const [mine, lane] = [++turn, view === "opening" ? "opening" : "whole"];
  clearTimeout(pause);
  await running[lane];
  if (mine !== turn) return;
  running[lane] = send("/page/answer", { view }).then((response) => response.json()).then((one) => [one], (refusal) => [null, refusal]);
  const [answered, error] = await running[lane];
  if (mine !== turn) return;
  if (error) return refuse(error);
  show(answered, view);
  if (view === "opening") pause = setTimeout(update, PAUSE_MS, whole);
}

function keep(changed) {
  state = changed;
  sessionStorage.setItem(kind, JSON.stringify(state));
}

async function load(changed) {
  const fields = await (await call("/page/form", { kind }, JSON.stringify(changed))).text();
  form.replaceChildren(...parsed(fields).childNodes);
  keep(changed);
  for (const field of typable()) field.value = state.typed[field.name] ?? field.value;
  if (whole === "risk") toggleRisk();
  await update("report");
}

// What was typed in the other language has the other decimal mark, so the server writes it anew.
async function inThisLanguage() {
  if (state.lang === lang) return state;
  const response = await call("/page/answer", { kind, view: "opening", lang: state.lang, shown_in: lang }, JSON.stringify(state)).catch(() => null);
  const shown = response ? (await response.json()).shown : Object.fromEntries(Object.entries(state.typed).filter(([, text]) => !/[.,]/.test(text)));
  const typed = Object.keys(state.typed).filter((key) => key in shown);
  return { ...state, lang, typed: Object.fromEntries(typed.map((key) => [key, shown[key]])) };
}

function on(element, event, act) {
  element.addEventListener(event, (happened) => act(happened).catch(refuse));
}

form.addEventListener("submit", (event) => event.preventDefault());
on(form, "input", async ({ target }) => {
  delete state.typed[target.name]; // so that it comes last
  if (target.type !== "file") keep({ ...state, typed: { ...state.typed, [target.name]: target.value } });
  await update("opening");
});
on(form, "click", async (event) => {
  if (!event.target.matches(".remove")) return;
  event.preventDefault();
  event.target.previousElementSibling.value = "";
  await update("opening");
});
on(risk, "click", async () => {
  toggleRisk();
  result.className = "opening";
  await update(whole);
});
on(byId("reset"), "click", () => load({ typed: {}, lang }));
on(byId("open"), "change", async ({ target }) => {
  const opened = call("/api/open", {}, target.files[0]).finally(() => (target.value = ""));
  await load({ project: await (await opened).json(), typed: {}, lang });
});
for (const button of document.querySelectorAll("[data-download]")) {
  on(button, "click", async () => {
    const { project } = await (await send("/page/answer", { view: "opening" })).json();
    await download(await send("/page/download", { what: button.dataset.download }), (project.name || kind) + button.dataset.suffix);
  });
}
inThisLanguage().then(load).catch(refuse);
