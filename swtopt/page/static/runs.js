// Following the long job, and showing a result.

import { byId, element, fillSelect, get, library, post, refreshLibrary, telling, turns } from "./common.js";
import { exportControls } from "./exports.js";
import { show } from "./view.js";

const EVERY = 700; // ms
const LOST = "The job ended when `swtopt serve` was stopped, and wrote no result. Run it again.";
const tabOf = ({ job }) => (job === "design" ? "design" : "compare");
const turn = { design: turns(), compare: turns() };
let timer;
let live; // the view of the job that runs

export function clearResult(tab) {
  turn[tab]();
  show(byId(`${tab}-result`), {}).replaceChildren();
  byId(`earlier-${tab}`).value = "";
}

async function showResult(tab, path, code = "") {
  const isLast = turn[tab]();
  const view = await get("result", { path });
  if (!isLast()) return;
  const exports = exportControls(() => ({ rotor: { source: rotors.value } }));
  const rotors = element("select", { ariaLabel: "Rotor", onchange: exports.clear }, ...view.more.rotors.map(([name, at]) => new Option(name, at)));
  const href = `files/${path.split("/").map(encodeURIComponent).join("/")}/report.html`;
  const explore = () => document.dispatchEvent(new CustomEvent("explore", { detail: rotors.value }));
  const forRotors = [element("div", { className: "row" }, "Rotor", rotors, element("button", { onclick: explore }, "Explore it")), exports];
  show(byId(`${tab}-result`), { ...view, code }).replaceChildren(
    element("div", { className: "row" }, element("a", { className: "button primary", href, target: "_blank" }, "Open the report")),
    ...(rotors.length ? forRotors : []),
  );
  byId(`${tab}-result`).scrollIntoView();
}

function showProgress(view) {
  const { order, state, seconds } = view.more;
  const place = byId(`${tabOf(order)}-run`);
  const wasLive = live;
  live = ["running", "stopping"].includes(state) ? view : null;
  const actions = show(place, live ? { ...view, code: order.job === "design" ? "" : view.code } : { answer: state === "done" ? "" : view.answer });
  place.classList.toggle("weak", state === "failed");
  place.dataset.state = state;
  if (wasLive && !live) document.dispatchEvent(new Event("job-ended"));
  if (!live) return actions.replaceChildren();
  if (!actions.firstChild) {
    const cancel = element("button", { onclick: () => follow(post("cancel")) }, "Cancel");
    actions.append(element("div", { className: "row" }, element("progress"), element("span"), cancel));
  }
  actions.querySelector("span").textContent = `${seconds} s`;
}

// A tab may say whether a job's order is still what it shows.
export const isCurrent = { design: () => true };

export async function follow(asked = get("run")) {
  const lost = () => live && showProgress({ answer: LOST, more: { ...live.more, state: "failed" } });
  await telling(byId("page-message"), async () => {
    const view = await Promise.resolve(asked).catch((error) => {
      lost();
      throw error;
    });
    clearTimeout(timer);
    if (view.more.state === "none") return lost();
    showProgress(view);
    if (live) timer = setTimeout(follow, EVERY);
    if (view.more.state !== "done") return;
    await refreshLibrary();
    const tab = tabOf(view.more.order);
    if (isCurrent[tab](view.more.order)) return showResult(tab, view.more.out, view.code);
    show(byId(`${tab}-run`), { answer: `The last job was for another list or turbine. Its result is ${view.more.out}.` });
  });
}

export async function start(order) {
  const view = await post("run", order);
  clearResult(tabOf(order));
  await follow(view);
  byId(`${tabOf(order)}-run`).scrollIntoView({ block: "nearest" });
}

for (const tab of ["design", "compare"]) {
  const select = byId(`earlier-${tab}`);
  library.addEventListener("change", () => fillSelect(select, "Choose…", library.results.map((path) => [path, path])));
  select.onchange = () => select.value && telling(byId(`${tab}-message`), () => showResult(tab, select.value));
}
