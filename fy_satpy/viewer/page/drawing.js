// The legend and the plot of a series. Text from files is only ever set as text.
function element(tag, properties = {}, style = {}, children = []) {
  const made = Object.assign(document.createElement(tag), properties);
  Object.assign(made.style, style);
  made.append(...children);
  return made;
}

export function drawLegend(box, legend, lang) {
  const swatch = (colour) => element("i", {}, { background: colour });
  box.hidden = !legend?.classes && !legend?.colours;
  if (legend?.classes) {
    const row = ([colour, value, name]) => element("div", { className: "class" }, {}, [swatch(colour), `${value} ${name[lang]}`]);
    box.replaceChildren(...legend.classes.map(row));
  } else if (legend?.colours) {
    const tick = ([share, text]) => element("span", { textContent: text }, { left: `${100 * share}%` });
    box.replaceChildren(
      element("div", { textContent: legend.label[lang] }),
      element("div", { className: "bar" }, {}, legend.colours.map(swatch)),
      element("div", { className: "ticks" }, {}, legend.ticks.map(tick)),
    );
  }
}

function shape(tag, attributes, text = "") {
  const made = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
  made.textContent = text;
  return made;
}

export const rounded = (value) => (Number.isInteger(value) ? value : +value.toPrecision(5));

// Takes frames in order of time, each with a `value` or null, at which the line breaks.
export function drawSeries(plot, points, now) {
  const values = points.map((point) => point.value).filter((value) => value !== null);
  if (points.length < 2 || !values.length) return plot.replaceChildren();
  const [low, high] = [Math.min(...values), Math.max(...values)];
  const [first, last] = [points[0], points.at(-1)], since = (point) => Date.parse(point.time) - Date.parse(first.time);
  const x = (point) => 46 + (228 * since(point)) / (since(last) || 1);
  const y = (point) => (high > low ? 88 - (78 * (point.value - low)) / (high - low) : 49);
  const step = (point, n) => (point.value === null ? "" : `${n && points[n - 1].value !== null ? "L" : "M"}${x(point)} ${y(point)}`);
  const dot = (point) => shape("circle", { cx: x(point), cy: y(point), r: point.time === now ? 4 : 2, class: point.time === now ? "now" : "" });
  const stamp = (point) => point.local.slice(first.local.slice(0, 4) === last.local.slice(0, 4) ? 5 : 0, 16);
  plot.replaceChildren(
    shape("path", { d: points.map(step).join("") }),
    ...points.filter((point) => point.value !== null).map(dot),
    ...[...new Set([low, high])].map((value) => shape("text", { x: 0, y: y({ value }) + 3 }, rounded(value))),
    shape("text", { x: 46, y: 106 }, stamp(first)),
    shape("text", { x: 278, y: 106, "text-anchor": "end" }, stamp(last)),
  );
}
