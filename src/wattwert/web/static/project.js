// A keystroke asks for the report's opening, which is quick. The whole report follows when typing pauses.
// For a project that is slow to work out, the server only checks the fields at a keystroke.
import { ask, byId, callOff, handled, kind, offerDownloads, parsed, TYPING_MS } from "./common.js";
import * as link from "./link.js";

const [PAUSE_MS, LONGEST_PAUSE_MS, PATIENCE_MS] = [1000, 4000, 1000];
const [form, result, brief, risk, coming] = ["form", "result", "brief", "risk", "coming"].map(byId);
// `project` is an opened file, and `typed` holds the texts of the fields that were changed, by key, the latest last.
let state = { typed: {} };
let whole = "report"; // the view that follows the opening
let pauseMs = PAUSE_MS; // it grows while keys cut reports short, since the server may have begun them
let name = kind;
let patience;

const chosenFiles = () => [...(form.querySelector("[type=file]")?.files ?? [])];
const inputs = () => ({ ...state, with_file: chosenFiles().length > 0 || link.isFileMissing() });

// A chosen file goes with every request, since the server keeps nothing.
function request() {
  if (chosenFiles()[0]?.size > form.dataset.mostBytes) throw { key: "hourly.load_file", message: form.dataset.tooLarge };
  return { json: inputs(), files: chosenFiles() };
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
  clearTimeout(patience);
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
  withhold(brief.dataset.refused, message);
}

function withhold(headline, message) {
  if (!result.querySelector(".verdict")) result.firstElementChild.textContent = headline;
  result.className = result.querySelector(".verdict") ? "refused" : "";
  announce();
  say("bad", headline, message);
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
  [risk.hidden, name] = [!project.risk, project.name || kind];
  byId("firm").hidden = !is_firm;
  for (const field of typable()) if (!(field.name in state.typed)) field.value = shown[field.name] || (field.options?.[0].value ?? "");
}

async function fetchView(view, afterMs = 0) {
  const answer = await ask("answer", "page/answer", { ...request(), query: { view }, afterMs, givesWay: view !== "opening" });
  show(answer, view);
  link.follow(answer.link);
}

async function fetchWhole(afterMs) {
  const due = Date.now() + afterMs;
  try {
    await fetchView(whole, afterMs);
    pauseMs = PAUSE_MS;
  } catch (error) {
    if (Date.now() > due + TYPING_MS) pauseMs = Math.min(2 * pauseMs, LONGEST_PAUSE_MS);
    throw error;
  }
}

// From now on the shown verdict is not that of the inputs. It fades, unless the new one comes at once.
async function update(afterMs, pause = pauseMs) {
  callOff("answer");
  result.className = "waiting";
  clearTimeout(patience);
  patience = setTimeout(say, PATIENCE_MS, "plain", brief.dataset.waiting);
  try {
    await fetchView("opening", afterMs);
    await fetchWhole(pause);
  } catch (error) {
    if (error.name === "AbortError") return;
    refuse(error);
    await link.catchUp(PAUSE_MS);
  }
}

async function showForm({ project, typed }) {
  form.replaceChildren(...parsed(await ask("answer", "page/form", { json: { project }, as: "text" })).childNodes);
  state = { project, typed };
  for (const field of typable()) {
    field.value = typed[field.name] ?? field.value;
    if (field.name in typed) field.closest("details")?.setAttribute("open", "");
  }
  if (whole === "risk") toggleRisk();
}

async function startFrom(project) {
  await showForm({ project, typed: {} });
  link.sayFileIsMissing(false);
  if (project) link.inputsChanged();
  else link.forget();
  await update(0, 0);
}

// A link that cannot be read gets the form, but no result.
async function begin() {
  let linked;
  try {
    linked = await link.restored();
  } catch (error) {
    if (error.name === "AbortError") return;
    withhold(brief.dataset.unlinked);
    return showForm(state);
  }
  await showForm(linked ?? state);
  await update(0, linked ? 0 : PAUSE_MS);
}

function changed(field) {
  if (field.type === "file") link.sayFileIsMissing(false);
  else {
    delete state.typed[field.name]; // so that it comes last
    state.typed[field.name] = field.value;
  }
  link.inputsChanged();
  return update(field.type === "text" ? TYPING_MS : 0);
}

const on = (element, event, act) => element.addEventListener(event, handled(act, refuse));

on(form, "submit", (event) => event.preventDefault());
on(form, "input", ({ target }) => changed(target));
on(form, "click", (event) => {
  if (!event.target.matches(".remove")) return;
  event.preventDefault();
  event.target.previousElementSibling.value = "";
  return changed(event.target.previousElementSibling);
});
on(risk, "click", () => {
  toggleRisk();
  return update(0, 0);
});
on(byId("reset"), "click", () => startFrom(null));
on(byId("open"), "change", async ({ target }) => {
  if (target.files.length) await startFrom(await ask("open", "api/open", { body: target.files[0] }).finally(() => (target.value = "")));
});
offerDownloads("page/download", request, () => name, refuse);
link.offerLink(inputs, refuse);
handled(begin, refuse)();
