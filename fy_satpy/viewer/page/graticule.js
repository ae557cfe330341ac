// Meridians and parallels, labelled along the map's edges.
import { spellDegrees, wrap } from "./words.js";

const STEPS = [0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 1, 2, 5, 10, 20, 30, 60];
const PIXELS_APART = 110;
const PEN = { color: "#b4b4b4", opacity: 0.5, weight: 0.7, interactive: false };

function label(place, text, anchor) {
  const html = Object.assign(document.createElement("span"), { textContent: text });
  const icon = L.divIcon({ className: "degrees", html, iconSize: null, iconAnchor: anchor });
  return L.marker(place, { icon, interactive: false, keyboard: false });
}

export function addGraticule(map) {
  const lines = L.layerGroup().addTo(map);
  map.on("moveend", () => {
    const box = map.getBounds(), wide = box.pad(1);
    const least = ((box.getEast() - box.getWest()) * PIXELS_APART) / map.getSize().x;
    const step = STEPS.find((size) => size >= least) ?? 90;
    lines.clearLayers();
    for (let n = Math.ceil(wide.getWest() / step); n * step <= wide.getEast(); n++) {
      lines.addLayer(L.polyline([[-85, n * step], [85, n * step]], PEN));
      lines.addLayer(label([Math.min(box.getNorth(), 85), n * step], spellDegrees(wrap(n * step), "E", "W"), [-3, -2]));
    }
    for (let n = Math.ceil(Math.max(wide.getSouth(), -84) / step); n * step <= Math.min(wide.getNorth(), 84); n++) {
      lines.addLayer(L.polyline([[n * step, wide.getWest()], [n * step, wide.getEast()]], PEN));
      lines.addLayer(label([n * step, box.getWest()], spellDegrees(n * step, "N", "S"), [-3, 16]));
    }
  });
}
