// Requests, and building elements. Strings only ever become text nodes.

export const byId = (id) => document.getElementById(id);

export function element(tag, properties = {}, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

export function fillSelect(select, prompt, options) {
  const chosen = select.value;
  select.replaceChildren(new Option(prompt, ""), ...options.map(([value, text]) => new Option(text, value)));
  select.value = options.some(([value]) => value === chosen) ? chosen : "";
}

export async function request(path, options) {
  let response;
  try {
    response = await fetch(`/api/${path}`, options);
  } catch {
    throw new Error("swtopt does not answer. Start it again with `swtopt serve`. What you typed is still here.");
  }
  if (response.ok) return response;
  const unknown = { error: "swtopt met a fault of its own. The terminal of `swtopt serve` has the details." };
  const { error = unknown.error, keys = [], choices = [] } = await response.json().catch(() => unknown);
  throw Object.assign(new Error(error), { keys, choices });
}

const posted = (data) => ({
  method: "POST",
  headers: { "Content-Type": "application/json" },
  body: JSON.stringify(data),
});
export const post = async (path, data = {}) => (await request(path, posted(data))).json();
export const get = async (path, query = {}) => (await request(`${path}?${new URLSearchParams(query)}`)).json();

// Runs `work`, and shows its error in `place`. Gives whether it succeeded.
export async function telling(place, work) {
  try {
    await work();
    place.textContent = "";
    return true;
  } catch (error) {
    place.textContent = error.message;
    return false;
  }
}

// One call of `work` at a time. Those asked for meanwhile become one more.
export function latestOnly(work) {
  let running = null;
  let again = false;
  return () => {
    again = true;
    running ??= (async () => {
      try {
        while (again) {
          again = false;
          await work();
        }
      } finally {
        running = null;
      }
    })();
    return running;
  };
}

// For requests of which only the last counts. Each call gives a function that tells whether it is still the last.
export function turns() {
  let last = 0;
  return () => {
    const own = ++last;
    return () => own === last;
  };
}

export const isSame = (one, other) => JSON.stringify(one) === JSON.stringify(other);

export const setup = await get("start");

// What is kept lasts as long as the browser's tab, through reloads.
export const kept = (name) => JSON.parse(sessionStorage.getItem(`swtopt ${name} ${setup.folder}`));
export const keep = (name, value) => sessionStorage.setItem(`swtopt ${name} ${setup.folder}`, JSON.stringify(value));

export const library = Object.assign(new EventTarget(), { rotors: [], problems: [], results: [] });

export async function refreshLibrary() {
  Object.assign(library, await get("library")).dispatchEvent(new Event("change"));
}

// Saves the file that the server answers with, and gives its warnings.
export async function download(path, data) {
  const response = await request(path, posted(data));
  const header = (name) => decodeURIComponent(response.headers.get(name));
  const href = URL.createObjectURL(await response.blob());
  element("a", { href, download: header("X-File-Name") }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60000);
  return JSON.parse(header("X-Warnings"));
}
