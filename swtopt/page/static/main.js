// The tabs.

import { byId, refreshLibrary, setup, telling } from "./common.js";
import "./design.js";
import "./explore.js";
import "./compare.js";
import { follow } from "./runs.js";

function showTab() {
  const links = [...document.querySelectorAll("nav a")];
  const chosen = links.find((link) => link.hash === location.hash) ?? links[0];
  for (const link of links) {
    link.ariaCurrent = link === chosen ? "page" : null;
    document.querySelector(link.hash).hidden = link !== chosen;
  }
  window.scrollTo(0, 0);
  document.dispatchEvent(new Event("tab-shown"));
  for (const plot of document.querySelectorAll(`${chosen.hash} .js-plotly-plot`)) Plotly.Plots.resize(plot);
  return telling(byId("page-message"), refreshLibrary);
}

byId("folder").textContent = setup.folder;
byId("aerofoils").append(...setup.aerofoils.map((name) => new Option(name)));
window.addEventListener("hashchange", showTab);
await showTab();
follow();
