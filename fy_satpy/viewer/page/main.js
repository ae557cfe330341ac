// The page's state, which its URL holds, and what each control does to it.
import { drawLegend, drawSeries, rounded } from "./drawing.js";
import { addGraticule } from "./graticule.js";
import { say, spellDegrees, spellTime, wrap } from "./words.js";

const POLL_MS = 2000, PLAY_MS = 400, SERIES_FRAMES = 48;
const byId = (id) => document.getElementById(id);
const asked = Object.fromEntries(new URLSearchParams(location.hash.slice(1)));
const state = {
  product: asked.product ?? "",
  time: asked.time ?? "latest", // which moves on as files arrive
  satellite: asked.satellite,
  lang: ["en", "zh"].includes(asked.lang) ? asked.lang : null,
  products: [], frames: [], version: null, legend: null, probe: null,
  isLoading: true, isPlaying: false, isOffline: false, failure: "",
};
const lang = () => state.lang ?? (navigator.language.startsWith("zh") ? "zh" : "en");

const map = L.map("map", { minZoom: 1, maxZoom: 14, keyboard: false, fadeAnimation: false, worldCopyJump: true });
map.attributionControl.setPrefix("Leaflet").addAttribution("NSMC, GSHHG");
addGraticule(map);
const lines = L.tileLayer("/lines/{z}/{x}/{y}.png", { zIndex: 2 });
const pin = L.circleMarker([0, 0], { radius: 6, color: "#ff5ad2", fill: false, interactive: false });
const view = [asked.lat, asked.lon, asked.zoom].map(Number);
let hasView = view.every(Number.isFinite), layer = null, shownUrl = "", showing = new AbortController(), probing = new AbortController();
map.setView(hasView ? view.slice(0, 2) : [30, 105], hasView ? view[2] : 3);

async function get(path, query = {}, signal = undefined) {
  const response = await fetch(`${path}?${new URLSearchParams(query)}`, { signal });
  const answer = await response.json();
  if (!response.ok) throw new Error(answer.error);
  return answer;
}

function fail(error) {
  if (error.name === "AbortError") return;
  Object.assign(state, { failure: error.message, isLoading: false });
  render();
}

function index() {
  if (state.time === "latest") return state.frames.length - 1;
  const distance = (frame) => Math.abs(Date.parse(frame.time) - Date.parse(state.time)) + (frame.satellite !== state.satellite);
  return state.frames.reduce((best, frame, n) => (best < 0 || distance(frame) < distance(state.frames[best]) ? n : best), -1);
}
const current = () => state.frames[index()];
const queryOf = (frame) => ({ product: state.product, time: frame.time, satellite: frame.satellite });

function renderStatus() {
  const nothing = state.product ? "lacking" : "empty";
  const key = state.isOffline ? "stopped" : state.failure ? "failed" : state.isLoading ? "loading" : current() ? "" : nothing;
  const isQuiet = !key || (key === "loading" && state.isPlaying);
  byId("status").textContent = isQuiet ? "" : say(key, lang()) + (key === "failed" ? state.failure : "");
  byId("status").className = ["stopped", "failed"].includes(key) ? "failed" : "";
  document.body.dataset.state = key || "ready";
}

function renderProducts() {
  const listed = state.products.some(([name]) => name === state.product) ? [] : [[state.product, state.product]];
  const options = [...listed, ...state.products].map(([name, title]) => [lang() === "zh" && !title.includes(name) ? `${title} (${name})` : lang() === "zh" ? title : name, name]);
  const select = byId("product"), key = JSON.stringify(options);
  if (select.dataset.options !== key) select.replaceChildren(...options.map((option) => new Option(...option)));
  Object.assign(select, { value: state.product }).dataset.options = key;
}

function renderProbe() {
  const { probe } = state;
  byId("probe").hidden = !probe;
  if (!probe) return pin.remove();
  const { answer } = probe, units = { degC: "°C", 1: "" }[answer?.units] ?? answer?.units;
  const number = answer?.value == null ? "" : `${rounded(answer.value)} ${answer.meaning?.[lang()] ?? units}`;
  byId("value").textContent = probe.error || number || say(probe.note ?? (answer ? "noValue" : "loading"), lang());
  const place = `${spellDegrees(probe.lat, "N", "S", 3)} ${spellDegrees(probe.lon, "E", "W", 3)}`;
  byId("place").textContent = answer ? `${place}\n${spellTime(inZoneOf(current(), answer.time), lang())}` : place;
  const points = state.frames.filter((frame) => probe.series.has(keyOf(frame)) && frame.satellite === current().satellite);
  drawSeries(byId("plot"), points.map((frame) => ({ ...frame, value: probe.series.get(keyOf(frame)).value })), current()?.time);
}

function inZoneOf(frame, time) {
  if (!frame) return time;
  const ahead = Date.parse(`${frame.local.slice(0, 19).replace(" ", "T")}Z`) - Date.parse(frame.time);
  return new Date(Date.parse(time) + ahead).toISOString().slice(0, 19) + frame.local.slice(19);
}

function saveUrl() {
  const centre = map.getCenter(), { product, time, satellite } = state;
  const place = hasView ? { lat: centre.lat.toFixed(4), lon: wrap(centre.lng).toFixed(4), zoom: map.getZoom() } : {};
  const kept = { product, time, ...(time !== "latest" && satellite ? { satellite } : {}), ...place, lang: lang() };
  history.replaceState(null, "", `#${new URLSearchParams(kept)}`);
}

function render() {
  const frame = current();
  document.documentElement.lang = lang() === "zh" ? "zh-CN" : "en";
  byId("play").dataset.text = state.isPlaying ? "pause" : "play";
  for (const node of document.querySelectorAll("[data-text]")) node.textContent = say(node.dataset.text, lang());
  for (const node of document.querySelectorAll("[data-label]")) node.ariaLabel = node.title = say(node.dataset.label, lang());
  for (const id of ["back", "play", "forward", "time"]) byId(id).disabled = state.frames.length < 2;
  byId("show-command").disabled = !frame;
  Object.assign(byId("time"), { max: Math.max(state.frames.length - 1, 0), value: index() });
  const mark = state.legend?.is_synthetic ? ` (${say("synthetic", lang())})` : "";
  byId("when").textContent = frame ? `${frame.satellite}${mark} ${spellTime(frame.local, lang())}` : "";
  drawLegend(byId("legend"), state.legend, lang());
  renderProducts();
  renderStatus();
  renderProbe();
  saveUrl();
}

// Go to the data at first, and whenever none of them is in sight.
function bringIntoView([west, south, east, north]) {
  const turn = 360 * Math.round((map.getCenter().lng - (west + east) / 2) / 360);
  const box = L.latLngBounds([Math.max(south, -45), west + turn + 25], [Math.min(north, 50), east + turn - 25]); // without a disk's limb
  const whole = L.latLngBounds([south, west + turn], [north, east + turn]);
  if (!hasView || !map.getBounds().intersects(whole)) map.fitBounds(south < -65 && north > 65 ? box : whole, { animate: false });
  hasView = true;
}

// The old picture stays until the new one is whole.
async function show(isChosen) {
  const frame = current(), path = frame && [state.product, frame.time].map(encodeURIComponent).join("/");
  const url = frame ? `/tiles/${path}/{z}/{x}/{y}.png?${new URLSearchParams({ satellite: frame.satellite, stamp: frame.stamp })}` : "";
  if (url && url === shownUrl) return render();
  showing.abort();
  const { signal } = (showing = new AbortController());
  const clear = (kept) => map.eachLayer((one) => one instanceof L.TileLayer && ![lines, kept].includes(one) && one.remove());
  clear(layer);
  shownUrl = url;
  Object.assign(state, { isLoading: Boolean(frame), failure: "" });
  render();
  try {
    state.legend = frame ? await get("/legend", queryOf(frame), signal) : null;
  } catch (error) {
    if (signal.aborted) return;
    state.legend = null;
    fail(error);
  }
  if (!state.legend) {
    clear((layer = null));
    lines.addTo(map);
    return render();
  }
  if (isChosen || !hasView) bringIntoView(state.legend.bounds);
  const next = L.tileLayer(url, { zIndex: 1, keepBuffer: 1, updateWhenZooming: false });
  const setLoading = (isLoading) => signal.aborted || (Object.assign(state, { isLoading }), renderStatus());
  next.on("loading", () => setLoading(true));
  next.on("tileerror", ({ tile }) => state.failure || explain(tile.src, signal));
  next.on("load", () => {
    if (!signal.aborted) clear((layer = next));
    lines.addTo(map);
    setLoading(false);
  });
  next.addTo(map);
  render();
  fillProbe();
}

async function explain(url, signal) {
  const response = await fetch(url, { signal }).catch(() => null);
  if (response && !response.ok && !signal.aborted) fail(new Error((await response.json()).error));
}

const keyOf = (frame) => `${state.product} ${frame.time} ${frame.stamp}`;

// The value of the frame on screen comes first, and then those of the frames nearest to it.
async function fillProbe() {
  probing.abort();
  const { probe } = state, { signal } = (probing = new AbortController()), frame = current();
  if (!probe || !frame) return renderProbe();
  const isPicture = state.legend && !state.legend.colours && !state.legend.classes;
  Object.assign(probe, { answer: null, error: "", note: isPicture ? "picture" : null });
  renderProbe();
  const apart = (other) => Math.abs(Date.parse(other.time) - Date.parse(frame.time));
  const near = state.frames.filter((other) => other.satellite === frame.satellite).sort((a, b) => apart(a) - apart(b));
  for (const other of isPicture ? [] : near.slice(0, SERIES_FRAMES)) {
    const key = keyOf(other);
    try {
      if (!probe.series.has(key)) probe.series.set(key, await get("/value", { ...queryOf(other), lon: probe.lon, lat: probe.lat }, signal));
      if (other === near[0]) probe.answer = probe.series.get(key);
    } catch (error) {
      if (signal.aborted) return;
      if (other === near[0]) probe.error = error.message;
    }
    renderProbe();
  }
}

async function listFrames(isChosen) {
  const { product } = state, answer = await get("/frames", { product });
  if (product !== state.product) return;
  Object.assign(state, { product: answer.product ?? "", frames: answer.frames, version: answer.version });
  state.lang ??= answer.lang === "zh" ? "zh" : null;
  await show(isChosen);
}

async function follow() {
  try {
    const isChanged = state.version === null || (await get("/version")).version !== state.version;
    state.isOffline = false;
    if (isChanged) {
      await listFrames(false);
      state.products = (await get("/products")).products;
      render();
    }
  } catch (error) {
    state.isOffline = error instanceof TypeError;
    if (!state.isOffline) fail(error);
  }
  renderStatus();
  setTimeout(follow, POLL_MS);
}

function goTo(n) {
  const frame = state.frames[n];
  if (!frame) return;
  Object.assign(state, { time: n === state.frames.length - 1 ? "latest" : frame.time, satellite: frame.satellite });
  show(!state.isPlaying);
}

function togglePlay() {
  state.isPlaying = !state.isPlaying;
  render();
}

setInterval(() => state.isPlaying && !state.isLoading && goTo((index() + 1) % state.frames.length), PLAY_MS);
byId("play").onclick = togglePlay;
byId("back").onclick = () => goTo(index() - 1);
byId("forward").onclick = () => goTo(index() + 1);
byId("time").oninput = ({ target }) => goTo(Number(target.value));
byId("product").onchange = ({ target }) => {
  Object.assign(state, { product: target.value, frames: [], isLoading: true });
  target.blur(); // or the arrow keys would step through the products
  renderStatus();
  listFrames(true).catch(fail);
};
byId("language").onclick = () => {
  state.lang = lang() === "zh" ? "en" : "zh";
  render();
};
byId("close-probe").onclick = () => {
  state.probe = null;
  fillProbe();
};
byId("show-command").onclick = async () => {
  const box = map.getBounds(), width = Math.min(box.getEast() - box.getWest(), 360), west = wrap(box.getWest());
  const edges = { west, south: Math.max(box.getSouth(), -90), east: west + width, north: Math.min(box.getNorth(), 90) };
  for (const side in edges) edges[side] = edges[side].toFixed(map.getZoom() > 8 ? 3 : 2);
  const answer = await get("/command", { ...queryOf(current()), ...edges }).catch(fail);
  for (const name in answer ?? {}) byId(name).textContent = answer[name];
  if (answer) byId("commands").showModal();
};
map.on("moveend", saveUrl);
map.on("click", ({ latlng }) => {
  state.probe = { lon: +wrap(latlng.lng).toFixed(4), lat: +latlng.lat.toFixed(4), series: new Map() };
  pin.setLatLng(latlng).addTo(map);
  fillProbe();
});
addEventListener("hashchange", () => location.reload());
addEventListener("keydown", (event) => {
  const step = { ArrowLeft: -1, ArrowRight: 1 }[event.key];
  if (event.target.closest("select, dialog") || event.altKey || event.metaKey) return;
  if (step) goTo(index() + step);
  else if (event.key === " " && !event.target.closest("button")) togglePlay();
  else return;
  event.preventDefault();
});
render();
follow();
