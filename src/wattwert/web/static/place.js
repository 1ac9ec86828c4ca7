// Find a place by its name or on the map, and show its report.
import { ask, byId, callOff, handled, offerDownloads, parsed, TYPING_MS } from "./common.js";
import * as link from "./link.js";

const [search, places, status, error, result, multiplier] = ["search", "places", "status", "error", "result", "multiplier"].map(byId);
const files = byId("files"); // there only if the server takes registers
const invitation = [...result.childNodes];
let key = "";

const chosenFiles = () => [...(files?.files ?? [])];
const inputs = () => ({ typed: { place: key, multiplier_percent: multiplier.value }, with_file: chosenFiles().length > 0 || link.isFileMissing() });
const request = () => ({ json: inputs(), files: chosenFiles() });
const on = (element, event, act) => element?.addEventListener(event, handled(act, complain));

function complain({ message }) {
  [error.textContent, status.textContent] = [message, ""];
}

async function show() {
  const hasFiles = chosenFiles().length > 0;
  if (files) byId("no-files").hidden = !hasFiles;
  for (const shape of document.querySelectorAll("#map [data-key]")) shape.classList.toggle("chosen", key !== "" && shape.dataset.key.startsWith(key.slice(0, 5)));
  byId("downloads").hidden = !key && !hasFiles;
  if (!key && !hasFiles) {
    callOff("answer");
    result.replaceChildren(...invitation);
    [error.textContent, status.textContent, result.className] = ["", "", ""];
    return;
  }
  [error.textContent, status.textContent, result.className] = ["", status.dataset.working, "waiting"];
  try {
    const answer = await ask("answer", "page/place-report", request());
    result.replaceChildren(...parsed(answer.html).childNodes);
    [status.textContent, result.className] = ["", "report"];
    link.follow(answer.link);
  } catch (refusal) {
    if (refusal.name === "AbortError") throw refusal;
    result.className = "refused";
    complain(refusal);
    await link.catchUp();
  }
}

async function choose(chosen) {
  if (key && chosen !== key) multiplier.value = ""; // each place has its own
  if (chosen !== key || chosenFiles().length) link.sayFileIsMissing(false);
  key = chosen;
  if (key || chosenFiles().length) link.inputsChanged();
  else link.forget();
  await show();
  if (result.className === "report") result.scrollIntoView();
}

async function list(json, afterMs) {
  const found = await ask("list", "page/places", { json, afterMs });
  status.textContent = found.some((place) => place.is_sure) || !json.text?.trim() ? "" : status.dataset.none;
  const button = (place) => Object.assign(document.createElement("button"), { type: "button", textContent: place.name, onclick: handled(() => choose(place.key), complain) });
  places.replaceChildren(...found.map(button));
  return found;
}

async function begin() {
  const linked = await link.restored().catch(() => null);
  if (linked && !key) {
    [key, multiplier.value] = [linked.typed.place ?? "", linked.typed.multiplier_percent ?? ""];
    await show();
    // In a frame this would move the other site, and a note on a file must be seen.
    if (result.className === "report" && window === top && !linked.with_file) result.scrollIntoView();
  }
  if (search.value) await list({ text: search.value }); // typed before this script had loaded
}

on(search, "input", () => list({ text: search.value }, TYPING_MS));
on(byId("form"), "submit", async (event) => {
  event.preventDefault();
  const found = await list({ text: search.value });
  if (found.length === 1 && found[0].is_sure) await choose(found[0].key);
  else places.firstElementChild?.focus();
});
on(byId("map"), "click", ({ target }) => target.dataset.key && Promise.all([list({ within: target.dataset.key }), choose(target.dataset.key)]));
on(multiplier, "change", () => key && choose(key));
on(files, "change", () => choose(key));
on(byId("no-files"), "click", () => {
  files.value = "";
  return choose(key);
});
offerDownloads("page/place-report", request, () => result.querySelector("h1").textContent, complain);
link.offerLink(inputs, complain);
handled(begin, complain)();
