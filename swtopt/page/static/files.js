// Files and folders that are chosen or dropped.

import { post, refreshLibrary, request, setup } from "./common.js";

const MOST_FILES = 2000;
const isHidden = (path) => /(^|\/)(\.|__MACOSX)/.test(path);
const loose = (file) => ({ file, name: file.webkitRelativePath || file.name });

async function within(entry, found) {
  if (found.length > MOST_FILES || isHidden(entry.name)) return;
  if (entry.isFile) return found.push({ file: await new Promise(entry.file.bind(entry)), name: entry.fullPath.slice(1) });
  const reader = entry.createReader();
  for (let some; (some = await new Promise(reader.readEntries.bind(reader))).length; ) {
    for (const inner of some) await within(inner, found);
  }
}

async function dropped({ items, files }) {
  const entries = [...items].map((item) => item.webkitGetAsEntry()).filter(Boolean);
  const found = entries.length ? [] : [...files].map(loose);
  for (const entry of entries) await within(entry, found);
  return found;
}

// `use` gets the `files`, and the `rotor` and the `problem` among them. If it fails, they are removed again.
export async function withUpload(given, use) {
  const files = (await given).filter(({ name }) => !isHidden(name));
  const large = files.find(({ file }) => file.size > setup.max_upload);
  if (large) throw new Error(`${large.name} is over the limit of ${setup.max_upload / 1e6} MB. Is it the right file?`);
  if (files.length > MOST_FILES) throw new Error(`That is more than ${MOST_FILES} files. Is it the right folder?`);
  if (!files.length) throw new Error("There is no file in that. Choose another.");
  const batch = `uploads/${await post("uploads")}`;
  try {
    for (const { file, name } of files) await request(`${batch}?${new URLSearchParams({ name })}`, { method: "PUT", body: file });
    const contents = await post(batch);
    await refreshLibrary();
    await use(contents);
  } catch (error) {
    await request(batch, { method: "DELETE" });
    await refreshLibrary();
    throw error;
  }
}

export function onChosen(input, take) {
  input.onchange = () => {
    const files = [...input.files].map(loose);
    input.value = "";
    if (files.length) take(files);
  };
}

// The whole window takes a drop, for the tab that is open.
export function onDropped(tab, take) {
  window.addEventListener("drop", ({ dataTransfer }) => tab.hidden || !dataTransfer.files.length || take(dropped(dataTransfer)));
}

for (const name of ["dragover", "dragleave", "drop"]) {
  window.addEventListener(name, (event) => {
    if (!event.dataTransfer.types.includes("Files")) return;
    event.preventDefault();
    document.body.classList.toggle("over", name === "dragover");
  });
}
