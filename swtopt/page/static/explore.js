// The Explore tab.

import { byId, element, fillSelect, isSame, keep, kept, latestOnly, library, post, refreshLibrary, telling, turns } from "./common.js";
import { exportControls } from "./exports.js";
import { onChosen, onDropped, withUpload } from "./files.js";
import { values } from "./form.js";
import { handles } from "./handles.js";
import { figureOf, show } from "./view.js";

const NEW = "/new";
const percent = (value) => `${Math.round(100 * value)} %`;
const SLIDERS = {
  pitch: { part: "edits", label: "Pitch", min: -15, max: 15, step: 0.1, text: (value) => `${value.toFixed(1)}°` },
  setting: { part: "edits", label: "Generator's setting", min: 0.3, max: 2.5, step: 0.01, text: (value) => `× ${value.toFixed(2)}` },
  mean_wind: { part: "weather", label: "Annual mean wind speed", min: 2, max: 12, step: 0.1, text: (value) => `${value.toFixed(1)} m/s` },
  ti: { part: "weather", label: "Turbulence intensity", min: 0, max: 0.5, step: 0.01, text: percent },
  rough_share: { part: "weather", label: "Time with a rough leading edge", min: 0, max: 1, step: 0.05, text: percent },
};
const [place, message, status, source] = ["view", "message", "status", "source"].map((name) => byId(`explore-${name}`));
const turn = turns();
// Every rotor that was opened keeps its changes, by its path.
const memory = kept("explored") ?? { path: null, rotors: {} };
let state;

const asked = () => ({
  rotor: { ...state.choice, edits: state.edits },
  pinned: state.pinned,
  weather: state.weather,
  name: state.name,
});
const exports = exportControls(asked);

function remember() {
  memory.rotors[(memory.path = state.path)] = { ...state, opened: undefined };
  keep("explored", memory);
  byId("saved").textContent = "";
  exports.clear();
}

function placeHandles() {
  const { places, radius, ranges } = state.opened;
  for (const [name, first] of Object.entries(state.opened.handles)) {
    const onChange = (moved) => change("edits", name, moved);
    figureOf(place, name).append(handles({ name, values: [...(state.edits[name] ?? first)], places, radius, range: ranges[name], onChange }));
  }
}

const update = latestOnly(async () => {
  place.ariaBusy = true;
  const answered = await telling(message, async () => {
    const own = state;
    const view = await post("explore/look", asked());
    if (own !== state) return;
    show(place, view);
    if (!place.querySelector(".handles")) placeHandles();
  });
  place.classList.toggle("stale", !answered);
  place.ariaBusy = false;
});

function change(part, name, value) {
  state[part][name] = value;
  remember();
  update();
}

function slider([name, { part, label, min, max, step, text }]) {
  const own = state.opened.sliders[name];
  const ends = { min: Math.min(min, Math.floor(own)), max: Math.max(max, Math.ceil(own / step) * step) };
  const output = element("output", {}, text(state[part][name] ?? own));
  const input = element("input", { type: "range", name, ...ends, step, value: state[part][name] ?? own });
  input.oninput = () => {
    const isOwn = Math.abs(input.valueAsNumber - own) <= step / 2; // the rotor's own value may lie between two steps
    output.textContent = text(isOwn ? own : input.valueAsNumber);
    change(part, name, isOwn ? null : input.valueAsNumber);
  };
  const made = element("label", { htmlFor: (input.id = `slider-${name}`) }, label, output, input);
  if (name === "setting") made.append(element("small", {}, "A factor on its torque gain, volts per rpm or speed"));
  return made;
}

async function showState() {
  remember();
  byId("controls").hidden = false;
  byId("explore-aerofoil").value = state.edits.aerofoil ?? "";
  byId("explore-name").value = state.name;
  byId("form-site").checked = state.path === NEW || Boolean(state.choice.values);
  byId("form-site").disabled = state.path === NEW;
  byId("sliders").replaceChildren(...Object.entries(SLIDERS).map(slider));
  for (const old of place.querySelectorAll(".handles")) old.remove();
  await update();
}

function tellIfOutdated() {
  if (state?.path !== NEW || isSame(state.choice.values, values())) return status.replaceChildren();
  const again = element("button", { onclick: () => delete memory.rotors[NEW] && tryOpen(NEW) }, "Make a new blade");
  status.replaceChildren("The Design tab has changed. This blade and its site are still the earlier ones. ", again);
}

// A rotor comes back as it was left. With `atFormSite` it moves to or from the Design tab's site, and keeps its changes.
async function open(path, atFormSite) {
  const [isLast, before] = [turn(), memory.rotors[path]];
  const site = (atFormSite ?? before?.choice.values) ? values() : null;
  const choice = path === NEW ? (before?.choice ?? { source: null, values: values() }) : { source: path, values: site };
  status.textContent = "Opening the rotor. The first time, compiling the models takes up to a minute.";
  try {
    const opened = await post("explore/open", choice);
    if (!isLast()) return;
    const pinned = { ...(before?.pinned ?? opened.pinned), values: choice.values };
    const weather = isSame(before?.choice, choice) ? before.weather : {};
    state = { edits: {}, name: opened.name, ...before, path, choice, opened, pinned, weather };
    await showState();
  } catch (error) {
    if (isLast()) throw error;
  } finally {
    if (isLast()) {
      tellIfOutdated();
      source.value = state?.path ?? "";
    }
  }
}

const tryOpen = (...given) => open(...given).catch((error) => (message.textContent = error.message));

const take = (files) =>
  withUpload(files, (found) => open(found.rotor ?? found.files.find((path) => /\.toml$/i.test(path)) ?? found.files[0])).catch((error) => {
    message.textContent = error.message;
    if (error.message.includes("no such file")) message.append(" Drop the folder that holds the rotor file and the files that it names.");
  });

library.addEventListener("change", () => {
  fillSelect(source, "Choose…", [[NEW, "A new blade for the Design tab's turbine"], ...library.rotors.map((path) => [path, path])]);
  source.value ||= state?.path ?? "";
});
document.addEventListener("explore", ({ detail }) => {
  byId("controls").hidden = true;
  [memory.path, state, location.hash] = [detail, undefined, "explore"];
});
document.addEventListener("tab-shown", () => {
  if (byId("explore").hidden || !memory.path) return;
  const isOutdated = state?.choice.values && state.path !== NEW && !isSame(state.choice.values, values());
  return !state || isOutdated ? tryOpen(memory.path) : tellIfOutdated();
});
source.onchange = () => source.value && tryOpen(source.value);
byId("form-site").onchange = ({ target }) => tryOpen(state.path, target.checked);
byId("explore-aerofoil").onchange = ({ target }) => change("edits", "aerofoil", target.value.trim() || null);
byId("explore-name").oninput = ({ target }) => {
  state.name = target.value;
  remember();
};
byId("reset").onclick = () => {
  Object.assign(state, { edits: {}, weather: {} });
  showState();
};
byId("pin").onclick = () => {
  state.pinned = structuredClone(asked().rotor);
  remember();
  update();
};
byId("save").onclick = () =>
  telling(message, async () => {
    byId("saved").textContent = `Saved in ${await post("explore/save", asked())}`;
    await refreshLibrary();
  });
byId("explore-exports").append(exports);
for (const id of ["rotor-upload", "rotor-folder"]) onChosen(byId(id), take);
onDropped(byId("explore"), take);
