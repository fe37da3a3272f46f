// The fields of the form: where each stands, when it is hidden, and its fault.

import { byId, element, setup } from "./common.js";

export const FROM_RECORD = ["wind_speed", "turbulence", "weibull_shape", "weibull_scale", "calm_share"].map((key) => `site.${key}`);
export const fields = new Map();
const fault = element("div", { id: "fault", className: "message", role: "alert" });
const sentence = (name) => name[0].toUpperCase() + name.slice(1).replaceAll("_", " ");

const text = (key) => fields.get(key).input.value;

function whenEmpty({ key, help, is_closed, default: usual }, fromRotor) {
  if (FROM_RECORD.includes(key) && text("site.record.file")) return "from the record";
  if (key in fromRotor) return `${fromRotor[key]}, from your rotor`;
  if (key === "generator.kind") return "none: an ideal inverter";
  return is_closed ? `default${usual && `: ${usual}`}` : usual || (help.match(/by default (.*)/)?.[1] ?? "");
}

function control(field) {
  if (field.is_closed) return [element("select", {}, ...["", ...field.choices].map((one) => new Option(one, one)))];
  const input = element("input", { spellcheck: false });
  const named = ["baseline.aerofoil", "aerofoil.start"].includes(field.key);
  input.setAttribute("list", named ? "aerofoils" : `choices-${field.key}`);
  return [input, element("datalist", { id: `choices-${field.key}` }, ...field.choices.map((one) => new Option(one)))];
}

function build() {
  const groups = new Map();
  const groupOf = (key) => {
    const table = key.includes(".") ? key.split(".")[0] : "other";
    if (!groups.has(table)) groups.set(table, element("details", {}, element("summary", {}, sentence(table))));
    return groups.get(table);
  };
  for (const field of setup.fields) {
    const [input, ...more] = control(field);
    const ofRecord = field.key.startsWith("site.record.");
    const hint = field.is_first ? [] : [element("small", {}, `${field.help} (${field.key})`)];
    const box = element("div", { className: "field" }, element("label", { title: `${field.help} (${field.key})` }, field.label, input, ...more, ...hint));
    const picker = field.takes_file && !ofRecord ? element("input", { type: "file", id: `file-${field.key}`, multiple: true }) : null;
    if (picker) box.append(element("label", { className: "button" }, "Choose a file", picker));
    const home = field.is_first || ofRecord ? null : groupOf(field.key).appendChild(element("div"));
    (home ?? byId(ofRecord ? "record-fields" : "first-fields")).append(box);
    input.name = field.key;
    fields.set(field.key, { field, input, box, home, picker });
  }
  byId("other-fields").append(...groups.values());
}

// Whatever is set stands in sight, and not among the folded settings.
export function bringIntoSight() {
  for (const { input, box, home } of fields.values()) {
    const place = home && (input.value ? byId("set-fields") : home);
    if (place && box.parentElement !== place && !box.contains(document.activeElement)) place.append(box);
  }
}

// Each empty field shows what it stands for.
export function showDefaults(fromRotor) {
  for (const { field, input } of fields.values()) {
    if (field.is_closed) input.options[0].text = whenEmpty(field, fromRotor);
    else input.placeholder = whenEmpty(field, fromRotor);
  }
}

// A hidden field keeps its text, but is no part of the problem.
export function hideIdle() {
  for (const [key, { field, input, box }] of fields) {
    const [table, name] = key.split(".");
    if (key.startsWith("site.record.")) box.hidden = !text("site.record.file") && !box.contains(document.activeElement);
    if (["generator", "protection"].includes(table) && name !== "kind") {
      const kind = text(`${table}.kind`);
      const idle = kind === "inverter" && name === "volts_per_rpm" && !text("generator.max_current");
      box.hidden = !kind || idle || (field.kinds.length > 0 && !field.kinds.includes(kind));
    }
  }
}

// Marks the fields of an error, with its message and its choices under the first. With `go`, the cursor goes there.
export function markFault({ message = "", keys = [], choices = [] }, go) {
  for (const [key, { input }] of fields) input.ariaInvalid = keys.includes(key);
  const first = keys.map((key) => fields.get(key)).find(({ box }) => !box.hidden);
  if (!first) return fault.remove();
  const choose = (value) => () => Object.assign(first.input, { value }).dispatchEvent(new Event("change", { bubbles: true }));
  const buttons = choices.map((one) => element("button", { onclick: choose(one) }, one));
  const isNew = fault.parentElement !== first.box;
  fault.replaceChildren(message, element("div", { className: "row choices" }, ...buttons));
  first.box.append(fault);
  for (let folded = first.box; (folded = folded.parentElement.closest("details")); ) folded.open = true;
  if (go) first.input.focus();
  const { top } = first.box.getBoundingClientRect();
  if (go || (isNew && (choices.length || (top > 0 && top < innerHeight)))) first.box.scrollIntoView({ block: "nearest" });
}

build();
showDefaults({});
