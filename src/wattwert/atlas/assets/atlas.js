// The search and the charts' tips. A page read from disk may use neither modules nor fetch.
"use strict";

function element(name, className, text) {
  return Object.assign(document.createElement(name), { className, textContent: text });
}

(function search() {
  const MOST = 60;
  const form = document.querySelector("form.search");
  const input = form.querySelector("input");
  const list = form.querySelector("ul");
  const status = form.querySelector("[role=status]");
  const words = form.dataset;
  let places = null, loading = null, found = [], active = -1;

  // Lower-case words, with ü as ue. `loose` also forgives u for ü.
  const plain = (text) => text.normalize("NFC").toLowerCase()
    .replace(/[äöüß]/g, (letter) => ({ ä: "ae", ö: "oe", ü: "ue", ß: "ss" })[letter])
    .normalize("NFD").replace(/[\u0300-\u036f]/g, "").replace(/\bst\.|\bst(?= )/g, "sankt ")
    .replace(/[^a-z0-9]+/g, " ").trim();
  const loose = (text) => text.replace(/([aou])e/g, "$1");
  const FILLER = /^(an?|am|de[rnm]|d|in?|im|bei|b|vor|v|ob?|auf)$/;
  const TITLE = /^(landkreis|kreis|lkr?|stadt|gemeinde|land|bundesland)$/;

  function load() {
    return loading ??= new Promise((resolve) => {
      const script = Object.assign(document.createElement("script"), { src: words.root + "assets/places.js" });
      script.onload = () => {
        places = window.PLACES.map(([key, name, within, codes]) => {
          const level = { 2: words.state, 5: words.district, 8: words.municipality }[key.length];
          const liesIn = window.REGIONS[within], exact = plain(name);
          return {
            key, name, exact, codes: codes ? codes.split(" ") : [], own: " " + loose(exact),
            where: [level, liesIn].filter(Boolean).join(" · "), around: " " + loose(plain(liesIn)),
          };
        });
        resolve();
      };
      script.onerror = () => { loading = null; status.textContent = words.failed; };
      document.head.append(script);
    });
  }

  // The best match first. Among equals the index's order holds, which is by population.
  function matches(text) {
    const exact = plain(text).replace(/\bnrw\b/, "nordrhein westfalen"), whole = " " + loose(exact), all = whole.trim().split(" ");
    const numbers = all.filter((word) => /^\d+$/.test(word));
    let names = all.filter((word) => !numbers.includes(word));
    const telling = names.filter((word) => !FILLER.test(word) && !TITLE.test(word));
    if (telling.length) names = telling;
    const wantsDistrict = all.some((word) => /^(landkreis|kreis|lkr?)$/.test(word));
    const has = (own, word) => own.includes(" " + word);
    function rank(place) {
      if (!numbers.every((digits) => [digits, digits + "000"].includes(place.key) || place.codes.some((code) => code.startsWith(digits)))) return -1;
      if (!names.length) return place.codes.length ? 0 : 1; // a postcode before a district's key
      if ((place.exact + " ").startsWith(exact + " ")) return 1;
      if ((place.own + " ").startsWith(whole + " ")) return 2;
      if (place.own.startsWith(whole)) return 3;
      if (names.every((word) => has(place.own, word))) return wantsDistrict && place.key.length === 5 ? 2 : 4;
      if (names.some((word) => has(place.own, word)) && names.every((word) => has(place.own + place.around, word))) return 5;
      return whole.length > 3 && place.own.replaceAll(" ", "").includes(whole.replaceAll(" ", "")) ? 6 : -1;
    }
    return places.map((place) => [rank(place), place]).filter(([at]) => at >= 0)
      .sort((one, other) => one[0] - other[0]).map(([, place]) => place);
  }

  function mark(at) {
    active = at;
    [...list.children].forEach((item, index) => item.setAttribute("aria-selected", index === at));
    input.removeAttribute("aria-activedescendant");
    if (at < 0) return;
    input.setAttribute("aria-activedescendant", list.children[at].id);
    list.children[at].scrollIntoView({ block: "nearest" });
  }

  function show(shown, message) {
    found = shown;
    const digits = input.value.match(/\d+/)?.[0] ?? "";
    list.replaceChildren(...found.map((place, at) => {
      const item = element("li", "", ""), code = place.codes.find((one) => one.startsWith(digits));
      const postcode = digits || place.codes.length === 1 ? code : "";
      item.id = "found-" + at;
      item.setAttribute("role", "option");
      item.append(element("b", "", place.name), " ", element("span", "", [postcode, place.where].filter(Boolean).join(" · ")));
      item.onclick = () => open(place);
      return item;
    }));
    list.hidden = !found.length;
    input.setAttribute("aria-expanded", !list.hidden);
    status.textContent = message;
    status.classList.toggle("unseen", !list.hidden || !message);
    mark(-1);
  }

  async function update() {
    if (!places) await load();
    if (!plain(input.value)) return show([], "");
    const all = matches(input.value);
    show(all.slice(0, MOST), all.length ? words.found.replace("#", all.length) : words.none);
  }

  function open(place) {
    location.href = `${words.root}${place.key.slice(0, 2)}/${place.key}.html`;
  }

  input.addEventListener("focus", update);
  input.addEventListener("input", update);
  input.addEventListener("blur", () => show([], ""));
  list.addEventListener("mousedown", (event) => event.preventDefault()); // the field keeps the focus
  input.addEventListener("keydown", (event) => {
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (event.key === "Escape" && !list.hidden) show([], "");
    else if (step && found.length) mark(active < 0 && step < 0 ? found.length - 1 : (active + step + found.length) % found.length);
    else if (step) update();
    else return;
    event.preventDefault();
  });
  // Enter opens a place only if no other can be meant. Otherwise it marks the first.
  form.addEventListener("submit", async (event) => {
    event.preventDefault();
    if (active >= 0) return open(found[active]);
    await update();
    const named = found.filter((place) => place.own === " " + loose(plain(input.value)));
    if (found.length === 1 || (named.length === 1 && named[0] === found[0])) open(found[0]);
    else if (found.length) mark(0);
  });
})();

// A chart's data-tips lists the names of its series, then each area: x, y, width, height, heading, and pairs of name and value.
for (const chart of document.querySelectorAll("svg[data-tips]")) {
  const [names, ...areas] = JSON.parse(chart.dataset.tips);
  const box = element("div", "tip-box", "");
  const shade = document.createElementNS(chart.namespaceURI, "rect");
  shade.setAttribute("opacity", ".15");
  function hide() {
    box.remove();
    shade.remove();
  }
  function point(event) {
    const at = new DOMPoint(event.clientX, event.clientY).matrixTransform(chart.getScreenCTM().inverse());
    const area = areas.find(([x, y, width, height]) => at.x >= x && at.x <= x + width + 1 && at.y >= y && at.y <= y + height);
    if (!area) return hide();
    const [x, y, width, height, heading, ...values] = area, view = chart.viewBox.baseVal;
    for (const [name, value] of Object.entries({ x, y, width, height })) shade.setAttribute(name, value);
    box.replaceChildren(element("b", "", heading));
    for (let index = 0; index < values.length; index += 2) box.append(element("div", "", `${names[values[index]]}: ${values[index + 1]}`));
    box.style.cssText = `top: ${100 * (y - view.y) / view.height}%; ${at.x > view.width / 2 ? "left" : "right"}: 0`;
    chart.append(shade);
    chart.after(box);
  }
  chart.addEventListener("pointermove", point);
  chart.addEventListener("pointerdown", point);
  chart.addEventListener("pointerleave", (event) => event.pointerType === "touch" || hide());
  document.addEventListener("pointerdown", (event) => chart.contains(event.target) || hide());
}
