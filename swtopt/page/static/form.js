// The values of the form: those that were typed, those that follow them, and the way back.

import { byId, isSame, keep, kept, setup } from "./common.js";
import { bringIntoSight, fields, hideIdle } from "./fields.js";

export const form = new EventTarget();
const filled = (entries) => Object.fromEntries(entries.map(([key, { input }]) => [key, input.value]).filter(([, text]) => text));
export const typed = () => filled([...fields]);
export const values = () => filled([...fields].filter(([, { box }]) => !box.hidden));

// `source` is the example or the file that the form started from, and `followed` its values as they were last adapted.
const state = kept("form") ?? { typed: setup.values, source: { values: setup.values, scales: true }, followed: setup.values, steps: [] };
const store = () => keep("form", Object.assign(state, { typed: typed() }));

// The keys whose values are the user's, and not an example's.
export const ownKeys = () => Object.entries(values()).filter(([key, text]) => !state.source.scales || text !== state.followed[key]).map(([key]) => key);

function write(given) {
  for (const [key, { field, input }] of fields) {
    const text = given[key] ?? "";
    if (input.value === text) continue;
    input.value = field.is_closed ? text.trim().toLowerCase() : text;
    if (!input.value) input.value = text;
  }
}

// Takes each field from its text in `from` to that in `to`, unless the user has typed another since.
function carry(from, to) {
  const now = typed();
  for (const key of fields.keys()) if (now[key] === from[key]) now[key] = to[key];
  write(now);
}

// The source's values, for the radius, the wind, the material and the generator that are typed now. A user's own sizes stay.
function adapted() {
  const [{ values: given, scales }, now, { size, wind, material, generator }] = [state.source, typed(), setup.following];
  const ratio = (key) => Number(now[key]?.replace(",", ".")) / Number(given[key]);
  const found = { ...given };
  const scale = (key, factor) => {
    if (factor > 0 && factor !== 1 && Number(found[key])) found[key] = `${Number((found[key] * factor).toPrecision(3))}`;
  };
  for (const [key, power] of Object.entries(scales ? size : {})) scale(key, ratio("rotor.tip_radius") ** power);
  for (const key of wind) scale(key, ratio("site.wind_speed"));
  if (now["structure.material"] !== given["structure.material"]) for (const key of material) delete found[key];
  if (scales && generator.some((key) => now[key] !== state.followed[key])) delete found["variables.free"];
  return found;
}

function changed() {
  const followed = adapted();
  carry(state.followed, followed);
  state.followed = followed;
  hideIdle();
  store();
  byId("undo").hidden = !state.steps.length;
  form.dispatchEvent(new Event("change"));
}

// One step that can be undone. With a `source`, the form starts anew from that.
export function replaceValues(given, source) {
  const before = { typed: typed(), source: state.source, followed: state.followed };
  write(given);
  state.steps.push({ before, after: typed() });
  if (source) Object.assign(state, { source: { values: typed(), ...source }, followed: typed() });
  changed();
  bringIntoSight();
}

byId("undo").onclick = () => {
  const { before, after } = state.steps.pop();
  if (!isSame(before.source, state.source)) {
    carry(state.followed, state.source.values);
    Object.assign(state, { source: before.source, followed: before.followed });
  }
  carry(after, before.typed);
  changed();
  bringIntoSight();
};
const aside = byId("design").querySelector("aside");
aside.addEventListener("change", ({ target }) => target.name && changed());
aside.addEventListener("input", store);
write(state.typed);
changed();
bringIntoSight();
