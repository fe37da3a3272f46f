// The controls that download a rotor for another program.

import { download, element, isSame, setup, telling } from "./common.js";

// `asked` gives the rotor at the time of the click. Call `clear` on the result when that changes.
export function exportControls(asked) {
  const options = Object.entries(setup.formats).map(([value, text]) => new Option(text, value));
  const format = element("select", { className: "format", ariaLabel: "Format" }, ...options);
  const length = element("input", { type: "number", min: 0, step: "any", placeholder: "one piece" });
  const pieces = element("label", { className: "inline" }, "Longest piece, m", length);
  const message = element("p", { className: "message", role: "alert" });
  const notes = element("p", { className: "notes", role: "status" });
  const clear = () => (message.textContent = notes.textContent = "");
  const order = () => structuredClone({ ...asked(), to: format.value, max_length: format.value === "stl" && length.value ? Number(length.value) : null });
  const fetchFile = async () => {
    const ordered = order();
    notes.textContent = "Making the file…";
    const warnings = await download("export", ordered).finally(clear);
    if (isSame(ordered, order())) notes.textContent = warnings.join(" ");
  };
  format.onchange = () => {
    pieces.hidden = format.value !== "stl";
    clear();
  };
  const button = element("button", { className: "export", onclick: () => telling(message, fetchFile) }, "Download");
  return element("div", { clear }, element("div", { className: "row" }, format, pieces, button), message, notes);
}
