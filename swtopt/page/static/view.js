// Placing a view from Python: its answer, tables, plots, warnings and code.

import { element } from "./common.js";

const CONFIG = { displayModeBar: false, responsive: true, scrollZoom: false };

function table({ headings, rows }) {
  const row = (tag, cells) => element("tr", {}, ...cells.map((cell) => element(tag, { className: cell.length > 30 ? "wordy" : "" }, cell)));
  const body = element("tbody", {}, ...rows.map((cells) => row("td", cells)));
  return element("div", { className: rows.length > 30 ? "scroll long" : "scroll" }, element("table", {}, element("thead", {}, row("th", headings)), body));
}

function parts(place) {
  if (!place.parts) {
    const folded = (className, title, inner) =>
      element("details", { className, open: true }, element("summary", {}, title), inner);
    place.parts = {
      answer: element("p", { className: "answer" }),
      actions: element("div", { className: "actions" }),
      tables: element("div", { className: "tables" }),
      legend: element("div", { className: "legend" }),
      plots: element("div", { className: "plots" }),
      note: element("p", { className: "hint" }),
      warnings: folded("warnings", "", element("ul")),
      code: folded("code", "The same without this page", element("pre")),
    };
    place.classList.add("view");
    place.append(...Object.values(place.parts));
  }
  return place.parts;
}

export const figureOf = (place, name) => place.querySelector(`[data-plot=${name}]`);

// One plot at a time, so that numbers and the pointer never wait for drawing. A newer one takes an older one's turn.
const waiting = new Map();
function drawNext() {
  const [[figure, { data, layout }]] = waiting;
  waiting.delete(figure);
  if (waiting.size) setTimeout(drawNext);
  if (figure.isConnected) Plotly.react(figure.querySelector(".plot"), data, layout, CONFIG);
}

function draw(place, plots) {
  const grid = parts(place).plots;
  for (const old of [...grid.children].filter((one) => !plots.some(({ name }) => name === one.dataset.plot))) {
    Plotly.purge(old.querySelector(".plot"));
    old.remove();
  }
  for (const { name } of plots.filter(({ name }) => !figureOf(place, name))) {
    grid.appendChild(element("figure", {}, element("figcaption"), element("div", { className: "plot" }))).dataset.plot = name;
  }
  for (const { name, title, data, layout } of plots) {
    const figure = figureOf(place, name);
    const content = JSON.stringify([data, layout]);
    if (figure.content === content) continue;
    figure.content = content;
    Object.assign(figure.firstChild, { textContent: title, title });
    if (!waiting.size) setTimeout(drawNext);
    waiting.set(figure, { data, layout });
  }
}

// Gives the element for the view's own buttons.
export function show(place, { answer = "", tables = [], legend = [], plots = [], note = "", warnings = [], code = "", more = {} }) {
  const found = parts(place);
  const key = ([name, background]) => element("span", {}, element("i", { style: `background: ${background}` }), name);
  found.answer.textContent = answer;
  found.tables.replaceChildren(...tables.map(table));
  found.legend.replaceChildren(...legend.map(key));
  found.note.textContent = note;
  found.warnings.hidden = !warnings.length;
  found.warnings.firstChild.textContent = `${warnings.length} warning${warnings.length === 1 ? "" : "s"}`;
  found.warnings.lastChild.replaceChildren(...warnings.map((text) => element("li", {}, text)));
  found.code.hidden = !code;
  found.code.lastChild.textContent = code;
  place.classList.remove("stale");
  place.classList.toggle("weak", more.holds === false);
  draw(place, plots);
  return found.actions;
}
