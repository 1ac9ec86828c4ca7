// The link that restores a page's inputs. They stand in the fragment, which no server sees. links.py has the format.
import { ask, byId, callOff, handled } from "./common.js";

const SETTLE_MS = 500; // browsers list each address in their history, and limit how often it may change
const [note, copied, field, language] = ["link-note", "copied", "link", "language"].map(byId);
let fragment = null; // null while the server has not written that of the inputs
let isFollowing = false; // the address of an untouched page stays as it is
let inputs, settling;

const withFragment = (address) => Object.assign(new URL(address), { hash: fragment }).href;

export function inputsChanged() {
  callOff("link");
  [fragment, isFollowing, copied.textContent, field.hidden] = [null, true, "", true];
  note.firstElementChild.textContent = "";
}

export function follow(written) {
  fragment = written;
  if (!isFollowing) return;
  language.href = withFragment(language.href);
  clearTimeout(settling);
  settling = setTimeout(() => history.replaceState(null, "", `#${written}`), SETTLE_MS);
}

export function forget() {
  inputsChanged();
  clearTimeout(settling);
  [isFollowing, language.hash] = [false, ""];
  history.replaceState(null, "", location.pathname + location.search);
}

// A refusal comes without a link, so then it is asked for.
export async function catchUp(afterMs = 0) {
  if (fragment === null) follow(await ask("link", "page/link", { json: inputs(), afterMs }));
}

export function sayFileIsMissing(isMissing) {
  note.lastElementChild.hidden = !isMissing;
}

export const isFileMissing = () => !note.lastElementChild.hidden;

// The inputs in the page's address, or null if it has none. A link that cannot be read is said so, and thrown.
export async function restored() {
  if (!location.hash) return null;
  language.hash = location.hash;
  try {
    const found = await ask("answer", "page/restore", { json: { link: location.hash.slice(1) } });
    note.firstElementChild.textContent = found.note;
    sayFileIsMissing(found.with_file);
    return found;
  } catch (error) {
    if (error.name !== "AbortError") note.firstElementChild.textContent = error.message;
    throw error;
  }
}

// A frame or plain http has no clipboard. The link is then shown and selected.
async function copy() {
  await catchUp();
  field.value = withFragment(location.href);
  const isCopied = await navigator.clipboard?.writeText(field.value).then(() => true, () => false);
  field.hidden = Boolean(isCopied);
  if (!isCopied) field.select();
  const { done, byHand, withoutFile } = copied.dataset;
  copied.textContent = `${isCopied ? done : byHand} ${inputs().with_file ? withoutFile : ""}`;
}

async function switchLanguage(event) {
  if (!isFollowing || fragment !== null) return;
  event.preventDefault();
  await catchUp();
  location.assign(language.href);
}

export function offerLink(currentInputs, refuse) {
  inputs = currentInputs;
  byId("copy").addEventListener("click", handled(copy, refuse));
  language.addEventListener("click", handled(switchLanguage, refuse));
  addEventListener("hashchange", () => location.reload()); // another link was pasted
}
