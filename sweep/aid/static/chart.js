// Draws a view with BokehJS: curves, or a map if both of its axes are dimensions.

const COLOURS = ["#000000", "#0072B2", "#D55E00", "#00805D", "#A8508A", "#946600", "#56B4E9", "#E69F00", "#6A3D9A", "#808080"];
const MOST_MARKERS = 60; // on a curve. A longer one has them only where a line could not be seen.
const MOST_TICKS = 30;
const DASHES = { solid: [], dashed: [8, 4], dotted: [2, 5] };
let drawn = null;

const colourOf = (number, count) =>
  count <= COLOURS.length ? COLOURS[number] : `hsl(${Math.round((300 * number) / count)}, 70%, 40%)`;
// Bokeh would typeset a bare string that holds dollar signs.
const plain = (text) => new Bokeh.PlainText({ text });
const shortened = (text, most) => (text.length > most ? `${text.slice(0, most - 1)}…` : text);

function keyEntry(colour, text) {
  const swatch = element("span", { className: "swatch" });
  swatch.style.background = colour;
  return element("li", {}, swatch, text);
}

// A line of the key for a mark, if any of these states has it.
function markEntry(shown, flag, mark, wordsOf) {
  const words = new Set([...shown].filter(flag).map(wordsOf));
  return words.size ? [element("li", { className: "line" }, `${mark}: ${[...words].join("; ")}.`)] : [];
}

function markEntries(shown, marks) {
  return [
    ...markEntry(shown, (state) => state.isBroken, `${marks.broken}: not permitted`, (state) => state.governs),
    ...markEntry(shown, (state) => state.isOutside, marks.outside, (state) => state.status),
    ...markEntry(shown, (state) => state.isOffTarget, `${marks.offTarget}: the solved value is set by`, (state) => state.setBy),
    ...markEntry(shown, (state) => !state.hasResult && !state.isPadding, "Gaps", (state) => state.status),
  ];
}

function labelAxis(axis, quantity, room) {
  const title = titleOf(quantity);
  axis.axis_label = plain(title.length * 7.5 < room ? title : headingOf(quantity));
  axis.axis_label_text_font_style = "normal";
  axis.major_label_text_font_size = "12px";
  const categories = categoriesOf(quantity);
  if (!categories) return;
  const ticks = [...categories.keys()].filter((tick) => tick % Math.ceil(categories.length / MOST_TICKS) === 0);
  axis.ticker = new Bokeh.FixedTicker({ ticks });
  axis.major_label_overrides = new Map(ticks.map((tick) => [tick, plain(shortened(categories[tick], 22))]));
}

function emptyFigure({ x, y, isMap }) {
  const width = byId("chart").clientWidth;
  const height = Math.max(320, Math.round(0.6 * width));
  const scaleOf = (quantity) => (stored.opening.logarithmic.includes(quantity.name) ? "log" : "linear");
  const rangeOf = (quantity) => {
    const categories = categoriesOf(quantity);
    if (categories) return new Bokeh.Range1d({ start: -0.5, end: categories.length - 0.5 });
    return new Bokeh.DataRange1d({ range_padding: isMap ? 0 : 0.08 });
  };
  const figure = Bokeh.Plotting.figure({
    width, height, tools: [], toolbar_location: null, min_border_right: 20,
    x_axis_type: scaleOf(x), y_axis_type: scaleOf(y), x_range: rangeOf(x), y_range: rangeOf(y),
  });
  labelAxis(figure.below[0], x, width - 70);
  labelAxis(figure.left[0], y, height - 50);
  if (categoriesOf(x)) figure.below[0].major_label_orientation = Math.PI / 4;
  return figure;
}

const sourceOf = (rows, names) =>
  new Bokeh.ColumnDataSource({ data: Object.fromEntries(names.map((name) => [name, rows.map((row) => row[name])])) });
const fields = (names) => Object.fromEntries(names.map((name) => [name, { field: name }]));

function addGlyphs(figure, kind, rows, style = {}) {
  if (!rows.length) return;
  const names = Object.keys(rows[0]);
  figure[kind]({ source: sourceOf(rows, names), ...fields(names), ...style });
}

// A stretch between two points is drawn as the worse of them.
function dashBetween(first, second) {
  if (first.isBroken || second.isBroken) return "dotted";
  return first.isOutside || second.isOutside ? "dashed" : "solid";
}

function markerOf(state) {
  if (state.isBroken) return "x";
  return state.isOutside ? "triangle" : "circle";
}

function drawCurves(figure, { x, y, along, hue, curves }) {
  const lines = { solid: [], dashed: [], dotted: [] };
  const markers = [], key = [], shown = new Set(), visible = [];
  const isJoined = ![x, y, along].some(categoriesOf) && along.name !== "front";
  const isVisible = (point) => point !== undefined && Number.isFinite(valueAt(x, point) + valueAt(y, point));
  curves.forEach((through, number) => {
    const colour = colourOf(number, curves.length);
    const points = pointsAlong(along, through).sort((a, b) => valueAt(along, a) - valueAt(along, b));
    if (hue) key.push(keyEntry(colour, statedAt(hue, through)));
    let stretch = null, lastDash = null;
    points.forEach((point, i) => {
      const state = stateAt(point), before = points[i - 1];
      shown.add(state);
      if (!isVisible(point)) return void (lastDash = null);
      visible.push(point);
      const place = { x: valueAt(x, point), y: valueAt(y, point) };
      if (isJoined && isVisible(before)) {
        const dash = dashBetween(stateAt(before), state);
        if (dash !== lastDash) {
          stretch = { xs: [valueAt(x, before)], ys: [valueAt(y, before)], line_color: colour };
          lines[dash].push(stretch);
        }
        stretch.xs.push(place.x);
        stretch.ys.push(place.y);
        lastDash = dash;
      }
      const isAlone = !isVisible(before) && !isVisible(points[i + 1]);
      const isOnDots = state.isBroken && state.isOutside && i % Math.ceil(points.length / 20) === 0;
      if (!isJoined || points.length <= MOST_MARKERS || isAlone || state.isOffTarget) {
        const fill_color = state.isOffTarget ? "white" : colour;
        markers.push({ ...place, marker: markerOf(state), line_color: colour, fill_color });
      } else if (isOnDots) {
        markers.push({ ...place, marker: "triangle", line_color: colour, fill_color: colour });
      }
    });
  });
  for (const [dash, rows] of Object.entries(lines)) {
    addGlyphs(figure, "multi_line", rows, { line_dash: { value: DASHES[dash] }, line_width: 1.8 });
  }
  addGlyphs(figure, "scatter", markers, { size: isJoined ? 6 : 9, line_width: 1.3 });
  const marks = { broken: "Dotted, or crosses", outside: "Dashed, or triangles", offTarget: "Open markers" };
  return { key: [...key, ...markEntries(shown, marks)], visible };
}

// The colour of each value of a map, by bands between round numbers.
function bandsOf(z, values) {
  if (z.words) {
    const colours = z.words.map((_, i) => `hsl(${Math.round(205 + (360 * i) / z.words.length) % 360}, 60%, 75%)`);
    const present = [...new Set(values)].sort((a, b) => a - b);
    return { colourAt: (value) => colours[value], key: present.map((i) => keyEntry(colours[i], z.words[i])) };
  }
  if (!values.length) return { key: [] };
  const least = values.reduce((a, b) => Math.min(a, b)), most = values.reduce((a, b) => Math.max(a, b));
  const rough = (most - least || Math.abs(most) || 1) / 10, power = 10 ** Math.floor(Math.log10(rough));
  const step = power * [1, 2, 5, 10].find((factor) => factor * power >= rough);
  const bandOf = (value) => Math.ceil(value / step - 1e-9); // a band includes its upper end
  const first = bandOf(least), count = bandOf(most) - first + 1;
  const colours = Array.from({ length: count }, (_, i) => {
    const share = i / Math.max(count - 1, 1);
    return `hsl(${Math.round(55 + 165 * share)}, 60%, ${Math.round(88 - 38 * share)}%)`;
  });
  const end = (band) => Number((band * step).toPrecision(10));
  const key = colours.map((colour, i) => keyEntry(colour, `${end(first + i - 1)} to ${end(first + i)}`));
  return { colourAt: (value) => colours[bandOf(value) - first], key };
}

// A dimension's positions in rising order, each with the ends of its cell.
function cellsOf(dimension) {
  const at = (position) => dimension.numbers?.[position] ?? position;
  const order = positionsOf(dimension).sort((a, b) => at(a) - at(b));
  const beyond = dimension.numbers ? 0 : 0.5;
  return order.map((position, i) => ({
    position,
    low: i > 0 ? (at(order[i - 1]) + at(position)) / 2 : at(position) - beyond,
    high: i + 1 < order.length ? (at(order[i + 1]) + at(position)) / 2 : at(position) + beyond,
  }));
}

function hatchOf(state) {
  if (state.isBroken) return "x";
  if (state.isOutside) return "/";
  return state.isOffTarget ? "." : " ";
}

function drawMap(figure, { x, y, z, point: through }) {
  const across = cellsOf(x), cells = [], shown = new Set(), visible = [], values = [];
  for (const row of cellsOf(y)) {
    for (const column of across) {
      const point = moved(moved(through, y, row.position), x, column.position), value = valueAt(z, point);
      shown.add(stateAt(point));
      visible.push(point);
      if (!Number.isFinite(value)) continue;
      values.push(value);
      cells.push([row, column, point]);
    }
  }
  const { colourAt, key } = bandsOf(z, values), strips = [];
  cells.forEach(([row, column, point], i) => {
    const fill_color = colourAt(values[i]), hatch_pattern = hatchOf(stateAt(point)), last = strips.at(-1);
    const adjoins = last?.bottom === row.low && last.right === column.low;
    if (adjoins && last.fill_color === fill_color && last.hatch_pattern === hatch_pattern) last.right = column.high;
    else strips.push({ left: column.low, right: column.high, bottom: row.low, top: row.high, fill_color, hatch_pattern });
  });
  // The colours go first, each with an edge of its own, so that no seam shows between strips.
  const filled = strips.map(({ hatch_pattern, ...strip }) => ({ ...strip, line_color: strip.fill_color }));
  addGlyphs(figure, "quad", filled);
  const hatched = strips.filter((strip) => strip.hatch_pattern !== " ").map(({ fill_color, ...strip }) => strip);
  addGlyphs(figure, "quad", hatched, { fill_color: null, line_color: null, hatch_color: "#333333" });
  const marks = { broken: "Cross-hatched", outside: "Hatched on a slant", offTarget: "Dotted" };
  return { key: [element("li", { className: "line" }, titleOf(z)), ...key, ...markEntries(shown, marks)], visible };
}

function hasInfinity({ x, y, z, along, curves, isMap, point }) {
  const points = (isMap ? pointsAlong(y, point) : curves).flatMap((through) => pointsAlong(along, through));
  return (isMap ? [z] : [x, y]).some((quantity) => points.some((each) => Math.abs(valueAt(quantity, each)) === Infinity));
}

async function showChart(view) {
  const figure = emptyFigure(view);
  const { key, visible } = (view.isMap ? drawMap : drawCurves)(figure, view);
  const here = { x: valueAt(view.x, view.point), y: valueAt(view.y, view.point) };
  const ring = { marker: "circle", size: 15, fill_color: null, line_color: "#E6007E", line_width: 2.5 };
  if (Number.isFinite(here.x + here.y)) addGlyphs(figure, "scatter", [here], ring);
  if (!visible.length) key.unshift(element("li", { className: "line" }, "No point of this view has a value to draw."));
  if (hasInfinity(view)) key.push(element("li", { className: "line" }, "An infinite value cannot be drawn: see the table."));
  byId("key").replaceChildren(...key);

  byId("chart").style.height = `${figure.height}px`;
  drawn?.plot.remove();
  drawn?.page.clear();
  Bokeh.documents.length = 0;
  const page = new Bokeh.Document();
  page.add_root(figure);
  const views = await Bokeh.embed.add_document_standalone(page, byId("chart"));
  drawn = { page, view, visible, plot: views.get_one(figure) };
  await drawn.plot.ready;
}

function nearestPoint(left, top) {
  const { plot, view, visible } = drawn, box = plot.el.getBoundingClientRect();
  const { x_scale, y_scale } = plot.frame;
  let nearest = view.point, least = Infinity;
  for (const point of visible) {
    const across = box.x + x_scale.compute(valueAt(view.x, point)) - left;
    const distance = Math.hypot(across, box.y + y_scale.compute(valueAt(view.y, point)) - top);
    if (distance < least) [nearest, least] = [point, distance];
  }
  return nearest;
}
