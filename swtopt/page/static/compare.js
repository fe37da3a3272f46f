// The Compare tab.

import { byId, element, fillSelect, isSame, keep, kept, latestOnly, library, post, telling } from "./common.js";
import { onChosen, onDropped, withUpload } from "./files.js";
import { form, values } from "./form.js";
import { clearResult, isCurrent, start } from "./runs.js";
import { show } from "./view.js";

const [place, message, status] = ["view", "message", "status"].map((name) => byId(`compare-${name}`));
const EMPTY = status.textContent;
let sources = kept("compared") ?? [];
let shown;

const aerofoils = () => sources.filter((source) => !library.rotors.includes(source));
const order = (job) => ({ values: values(), sources: job === "screen" ? aerofoils() : sources, job });

const update = latestOnly(async () => {
  const asked = { values: values(), sources };
  const item = (name) => element("li", {}, name, element("button", { onclick: () => setList(sources.filter((one) => one !== name)) }, "Remove"));
  byId("compared").replaceChildren(...sources.map(item));
  if (byId("compare").hidden || isSame(shown, asked)) return;
  status.textContent = "Working. A new aerofoil takes a few seconds, and the first one up to a minute.";
  const answered = await telling(message, async () => show(place, sources.length ? await post("compare", asked) : {}));
  place.classList.toggle("stale", !answered);
  status.textContent = sources.length ? "" : EMPTY;
  shown = answered ? asked : null;
});

function setList(given) {
  if (isSame(sources, (given = [...new Set(given)]))) return;
  keep("compared", (sources = given));
  clearResult("compare");
  update();
}

const take = (files) =>
  telling(byId("compare-file-message"), () =>
    withUpload(files, async (found) => {
      const added = found.rotor ? [found.rotor] : found.files;
      status.textContent = "Reading the files.";
      await post("compare", { values: values(), sources: added }).finally(() => (status.textContent = ""));
      setList([...sources, ...added]);
    }),
  );

for (const id of ["compare-rotor", "compare-aerofoil"]) {
  byId(id).onchange = ({ target }) => {
    byId("compare-file-message").textContent = "";
    if (target.value.trim()) setList([...sources, target.value.trim()]);
    target.value = "";
  };
}
library.addEventListener("change", () => fillSelect(byId("compare-rotor"), "Choose…", library.rotors.map((path) => [path, path])));
onChosen(byId("compare-upload"), take);
onDropped(byId("compare"), take);
for (const job of ["compare", "screen"]) byId(`run-${job}`).onclick = () => telling(message, () => start(order(job)));
isCurrent.compare = (given) => isSame(given, order(given.job));
form.addEventListener("change", () => clearResult("compare"));
document.addEventListener("job-ended", () => shown !== null && (message.textContent = ""));
document.addEventListener("tab-shown", update);
