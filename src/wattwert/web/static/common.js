// What the calculator's pages share. The server reads, computes and draws; the scripts only carry texts.
export const lang = document.documentElement.lang;
export const byId = (id) => document.getElementById(id);

// The response, or an error with a message and perhaps the key at fault. A list in the query repeats its name.
export async function call(route, query = {}, body = undefined) {
  const pairs = Object.entries({ lang, ...query }).flatMap(([name, values]) => [values].flat().map((one) => [name, one]));
  const response = await fetch(`${route}?${new URLSearchParams(pairs)}`, body === undefined ? {} : { method: "POST", body }).catch(() => {
    throw { message: document.body.dataset.offline };
  });
  if (!response.ok) throw await response.json().catch(() => ({ message: response.statusText }));
  return response;
}

export const parsed = (markup) => new DOMParser().parseFromString(markup, "text/html").body;

export async function download(response, name) {
  const href = URL.createObjectURL(await response.blob());
  Object.assign(document.createElement("a"), { href, download: name }).click();
}
