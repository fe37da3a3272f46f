// The Design tab.

import { byId, download, fillSelect, get, isSame, latestOnly, library, post, setup, telling, turns } from "./common.js";
import { FROM_RECORD, fields, markFault, showDefaults } from "./fields.js";
import { onChosen, onDropped, withUpload } from "./files.js";
import { form, ownKeys, replaceValues, typed, values } from "./form.js";
import { start } from "./runs.js";
import { show } from "./view.js";

const RECORD = "site.record.file";
const WHOLE_TABLES = ["generator", "protection", "root"];
const MOST_NAMED = 6;
const [message, fileMessage, fileNote, site] = ["design-message", "file-message", "file-note", "site"].map(byId);
const order = () => ({ job: "design", values: values() });
const turn = turns();
let shownSite;

// Runs `work`, and shows its error both beside its fields and beside the button that runs the design.
async function checking(work, go) {
  let fault = {};
  await telling(message, () => work().catch((error) => Promise.reject((fault = error))));
  markFault(fault, go);
}

async function showSite() {
  const asked = Object.entries(values()).filter(([key]) => /^(site\.|rotor\.hub_height|rotor\.tip_radius|baseline\.rotor)/.test(key));
  if (isSame(shownSite, asked)) return site.classList.remove("stale");
  const isNew = site.dataset.file !== values()[RECORD];
  show(site, await post("site", order()));
  [shownSite, site.dataset.file] = [asked, values()[RECORD]];
  if (isNew && values()[RECORD]) site.scrollIntoView();
}

const check = latestOnly(() =>
  checking(async () => {
    for (const view of [site, byId("problem-code")]) view.classList.add("stale");
    const [problem, wind] = await Promise.allSettled([post("problem", order()), showSite()]);
    showDefaults(problem.value?.from_rotor ?? {});
    if (problem.reason ?? wind.reason) throw problem.reason ?? wind.reason;
    const { file, text, command } = problem.value;
    show(byId("problem-code"), { code: `${command}\n\n# ${file}\n${text}` });
  }),
);

// A field may be out of sight, so this says which files the step took, and what of the user's own it replaced.
function replaceAndTell(given, source) {
  const [before, own] = [values(), ownKeys()];
  replaceValues(given, source);
  const now = values();
  const changed = [...fields.values()].map(({ field }) => field).filter(({ key }) => now[key] !== before[key]);
  const quoted = ({ name }) => `“${name}”`;
  const taken = changed.filter(({ key, takes_file }) => takes_file && now[key]);
  const lost = changed.filter((field) => own.includes(field.key) && !taken.includes(field)).map(quoted);
  const told = taken.map((field) => `${quoted(field)} is now ${now[field.key].split("/").pop()}.`);
  const more = lost.length > MOST_NAMED ? ` and ${lost.length - MOST_NAMED} more` : "";
  if (lost.length) told.push(`That replaces your ${lost.slice(0, MOST_NAMED).join(", ")}${more}. “Undo” takes it back.`);
  fileNote.textContent = told.join(" ");
}

// The record gives the wind, so typed figures make way for it. A question about it is asked beside its field.
async function useRecord(path) {
  const isReplaced = ([key]) => FROM_RECORD.includes(key) || key.startsWith("site.record.");
  const withRecord = (given) => ({ ...Object.fromEntries(Object.entries(given).filter((entry) => !isReplaced(entry))), [RECORD]: path });
  await post("site", { values: withRecord(values()) }).catch((error) => {
    if (!error.keys?.length || error.keys[0] === RECORD) throw error;
  });
  replaceAndTell(withRecord(typed()));
}

// What stays beside a rotor: the name, the site, and whatever the user has typed that the rotor does not give.
function staysBeside(fromRotor) {
  const table = (key) => key.split(".")[0];
  const [own, given] = [ownKeys(), Object.keys(fromRotor)];
  return (key) => {
    if (["name", "site", "baseline"].includes(table(key))) return table(key) !== "baseline";
    const isLike = (other) => (WHOLE_TABLES.includes(table(key)) ? table(other) === table(key) : other === key);
    return own.some(isLike) && !given.some(isLike);
  };
}

async function useFile(key, path) {
  if (key === RECORD) return useRecord(path);
  const isRotor = key === "baseline.rotor";
  const more = key === "generator.file" ? { [key]: path, "generator.kind": "table" } : { [key]: path };
  const alone = { "rotor.tip_radius": isRotor ? "" : "1", "rotor.inertia": "1", ...more };
  const { from_rotor = {} } = await post("problem", { job: "design", values: alone }).catch((error) => {
    if (error.keys?.[0] === key) throw error;
    return {};
  });
  const stays = isRotor ? staysBeside(from_rotor) : () => true;
  replaceAndTell({ ...Object.fromEntries(Object.entries(typed()).filter(([other]) => stays(other))), ...more });
}

async function startFrom(query) {
  const isLast = turn();
  const given = await get("values", query);
  if (isLast()) replaceAndTell(given, { scales: !new URLSearchParams(query).has("file") });
}

function single({ files }) {
  if (files.length > 1) throw new Error(`These are ${files.length} files, and none is a problem or a rotor file. Give one at a time.`);
  return files[0];
}

const taking = (use) => (files) => telling(fileMessage, () => withUpload(files, use));
const openProblem = (found) => startFrom({ file: found.problem ?? found.files[0] });

async function takeAny(found) {
  if (found.problem) return openProblem(found);
  if (found.rotor) return useFile("baseline.rotor", found.rotor);
  await useFile(await get("key-for", { file: single(found) }), single(found));
}

library.addEventListener("change", () => {
  const examples = Object.entries(setup.examples).map(([name, title]) => [`example=${name}`, title]);
  const files = library.problems.map((path) => [`file=${encodeURIComponent(path)}`, path]);
  fillSelect(byId("preset"), "Choose an example or a file…", [["example=", "A plain timber rotor"], ...examples, ...files]);
});
byId("preset").onchange = ({ target }) => target.value && telling(fileMessage, () => startFrom(target.value));
byId("undo").addEventListener("click", () => (byId("preset").value = ""));
byId("run-design").onclick = () => checking(() => start(order()), true);
byId("download-problem").onclick = () => checking(() => download("problem/download", order()), true);
onChosen(byId("record-upload"), taking((found) => useRecord(single(found))));
onChosen(byId("problem-upload"), taking(openProblem));
for (const [key, { picker }] of fields) if (picker) onChosen(picker, taking((found) => useFile(key, found.rotor ?? single(found))));
onDropped(byId("design"), taking(takeAny));
// The controls stay on top and grow with their messages, so whatever is scrolled into view must stop below them.
new ResizeObserver(([{ target }]) => (target.parentElement.style.scrollPaddingTop = `${target.offsetHeight + 8}px`)).observe(byId("run-controls"));
document.addEventListener("job-ended", check);
form.addEventListener("change", () => {
  fileMessage.textContent = fileNote.textContent = "";
  check();
});
check();
