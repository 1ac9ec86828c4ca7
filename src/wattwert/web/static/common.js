// What the calculator's pages share. The server reads, computes and draws; the scripts only carry texts.
// A page has one request in work at a time. Its inputs are in the body, since proxies log addresses.
export const byId = (id) => document.getElementById(id);
export const parsed = (markup) => new DOMParser().parseFromString(markup, "text/html").body;
export const { kind } = document.body.dataset;
export const TYPING_MS = Number(document.body.dataset.typingMs); // on a shared server, keys that follow more closely give one request

const FIRST_WAIT_MS = 1000;
const SILENCE_MS = 180_000; // after which a connection counts as lost
const [trouble, again] = ["trouble", "again"].map(byId);
const says = trouble.dataset;
const newest = {}; // by purpose, what calls off its request
const troubles = new Map(); // by purpose
let line = Promise.resolve(); // ends when all requests so far have ended
let notBefore = 0;

const sleep = (ms) => new Promise((wake) => setTimeout(wake, ms));

// The `value`, or a `refusal` of the inputs, or a `message` on trouble that is worth so many `tries`.
async function send(route, { query, json, files = [], body, as = "json" }, signal) {
  const url = new URL(`../${route}`, import.meta.url);
  url.search = new URLSearchParams({ lang: document.documentElement.lang, kind, ...query });
  if (files.length) url.searchParams.set("file_bytes", new Blob(files).size);
  body ??= new Blob([...files, JSON.stringify(files.length ? { ...json, files: files.map(({ name, size }) => ({ name, size })) } : json)]);
  try {
    const response = await fetch(url, { method: "POST", body, signal });
    if (response.ok) return { value: await response[as]() };
    const [{ status }, after] = [response, response.headers.get("retry-after")];
    const ours = await response.json().catch(() => null); // a proxy answers in HTML
    if (status !== 429 && status < 500) return { refusal: ours?.message ? ours : { message: status === 413 ? says.tooLarge : says.failed } };
    if (status === 500) return { message: says.failed, tries: 1 };
    if (status === 503 && ours?.message && !after) return { message: ours.message, tries: 1 }; // too much work, and so it would be again
    return { message: status === 502 ? says.offline : says.busy, tries: status === 504 ? 2 : 6, waitMs: after * 1000 || Date.parse(after) - Date.now() || 0 };
  } catch {
    return { message: says.offline, tries: 6 };
  }
}

function showTroubles() {
  const last = [...troubles.values()].at(-1);
  trouble.firstElementChild.textContent = last ? `${last.message} ${last.isFinal ? "" : says.trying}` : "";
  again.hidden = !last?.isFinal;
  document.body.classList.toggle("troubled", troubles.has("answer"));
}

export const callOff = (purpose) => newest[purpose]?.abort();

// The answer, or a refusal with a message and perhaps the key at fault. In trouble it tries again, at last only at a click.
// A newer request for the same purpose calls this one off. If it is under way, that waits for it, unless it `givesWay`.
export async function ask(purpose, route, { afterMs = 0, givesWay = false, ...request }) {
  callOff(purpose);
  const { signal } = (newest[purpose] = new AbortController());
  await sleep(afterMs);
  for (let tried = 1; ; tried++) {
    line = line.then(async () => {
      if (!signal.aborted && notBefore > Date.now()) await sleep(notBefore - Date.now());
      if (signal.aborted) return null;
      const cut = new AbortController();
      const silence = setTimeout(() => cut.abort(), SILENCE_MS);
      if (givesWay) signal.onabort = () => cut.abort();
      const outcome = await send(route, request, cut.signal);
      clearTimeout(silence);
      if (outcome.tries && !(givesWay && signal.aborted)) {
        const backOffMs = tried < outcome.tries ? FIRST_WAIT_MS * 2 ** (tried - 1) : 0;
        notBefore = Date.now() + Math.max(outcome.waitMs ?? 0, backOffMs) * (1 + Math.random() / 4); // not all pages at once
      }
      return outcome;
    });
    const outcome = await line;
    signal.throwIfAborted();
    const { value, refusal, message, tries } = outcome;
    if (tries) troubles.set(purpose, { message, isFinal: tried >= tries });
    else if (purpose === "answer") troubles.clear();
    else troubles.delete(purpose);
    showTroubles();
    if (refusal) throw refusal;
    if (!tries) return value;
    if (tried >= tries) {
      await new Promise((resume) => again.addEventListener("click", resume, { once: true, signal }));
      troubles.set(purpose, { message, isFinal: false });
      showTroubles();
      tried = 0;
    }
  }
}

// Makes `act` fit for an event. A request that was called off is no error.
export const handled = (act, refuse) => async (event) => {
  try {
    await act(event);
  } catch (error) {
    if (error.name !== "AbortError") refuse(error);
  }
};

// Each button with `data-download` saves a file. `request` and `name` are asked at the click.
export function offerDownloads(route, request, name, refuse) {
  for (const button of document.querySelectorAll("[data-download]")) {
    const { download: what, suffix } = button.dataset;
    const save = async () => {
      const href = URL.createObjectURL(await ask(what, route, { ...request(), query: { what }, as: "blob" }));
      Object.assign(document.createElement("a"), { href, download: name() + suffix }).click();
    };
    button.addEventListener("click", handled(save, refuse));
  }
}
