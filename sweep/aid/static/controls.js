// What the reader has chosen, and the controls that change it.

const USUAL_CURVES = 6;
const varying = dimensions.filter((dimension) => dimension.labels.length > 1);
const roles = Object.fromEntries(["x", "y", "z", "along", "hue"].map((role) => [role, quantities.get(stored.opening[role])]));
const opened = new Map(Object.entries(stored.opening.chosen));
const ticked = new Map(); // by dimension, the positions that have a curve or a column
let current = 0;
let drawing = Promise.resolve(), requests = 0;

function tickedOf(dimension) {
  if (!ticked.has(dimension)) {
    const count = dimension.labels.length, own = opened.get(dimension.name) ?? [];
    const spaced = Array.from({ length: USUAL_CURVES }, (_, i) => Math.round((i * (count - 1)) / (USUAL_CURVES - 1)));
    const isWhole = count <= COLOURS.length || (dimension.name === stored.opening.hue && count <= 30);
    ticked.set(dimension, new Set(own.length > 1 ? own : isWhole ? positionsOf(dimension) : spaced));
  }
  return ticked.get(dimension);
}

function currentView() {
  const { x, y, z } = roles, isMap = isDimension(x) && isDimension(y);
  const along = [x, y].find(isDimension) ?? roles.along;
  const hue = isMap ? y : roles.hue === along ? undefined : roles.hue;
  // The point that is looked up is always on a curve.
  const positions = hue ? [...new Set([...tickedOf(hue), positionAt(hue, current)])].sort((a, b) => a - b) : [];
  const curves = hue ? positions.map((position) => moved(current, hue, position)) : [current];
  return { x, y, z, along, hue, curves, isMap, point: current };
}

function listOf(label, name, options, onChange) {
  const select = element("select", { name }, ...options.map(([value, text]) => new Option(text, value)));
  select.onchange = () => {
    onChange(select.value);
    update();
  };
  return element("label", {}, ...label, select);
}

function addControls() {
  for (const dimension of dimensions) {
    const label = [headingOf(dimension), meaningOf(dimension)];
    const pick = (position) => (current = moved(current, dimension, Number(position)));
    byId("pickers").append(listOf(label, dimension.name, [...dimension.labels.entries()], pick));
  }
  const named = (list) => list.map((quantity) => [quantity.name, headingOf(quantity)]);
  const choices = {
    x: ["Across", named([...varying, ...outputs])],
    y: ["Up", named([...outputs, ...varying])],
    z: ["Colour", named(outputs)],
    along: ["Along", named(varying)],
    hue: ["A curve for each", [["", "(one curve)"], ...named(varying)]],
  };
  for (const [role, [label, options]] of Object.entries(choices)) {
    byId("roles").append(listOf([label], role, options, (name) => {
      const other = { x: "y", y: "x" }[role];
      if (other && roles[other].name === name) roles[other] = roles[role];
      roles[role] = quantities.get(name);
    }));
  }
  byId("chart").onclick = (event) => drawn && lookUp(nearestPoint(event.clientX, event.clientY));
  byId("tables").onclick = (event) => {
    const cell = event.target.closest("[data-point]");
    if (cell) lookUp(Number(cell.dataset.point));
  };
  new ResizeObserver(() => {
    const hasNewWidth = drawn && drawn.plot.model.width !== byId("chart").clientWidth;
    if (hasNewWidth && !matchMedia("print").matches) update();
  }).observe(byId("chart"));
}

function showCurveChoices({ hue, curves, isMap }) {
  const box = byId("curves");
  box.hidden = !hue;
  if (!hue) return;
  const what = isMap ? "Columns of the table" : "Curves";
  box.firstChild.textContent = `${what}: ${curves.length} of the ${hue.labels.length} values of ${headingOf(hue)}`;
  if (box.dimension === hue) return;
  box.dimension = hue;
  box.lastChild.replaceChildren(...hue.labels.map((text, position) => {
    const tick = element("input", { type: "checkbox", checked: tickedOf(hue).has(position) });
    tick.onchange = () => {
      tickedOf(hue)[tick.checked ? "add" : "delete"](position);
      update();
    };
    return element("label", {}, tick, text);
  }));
}

function showRoles(view) {
  const isUsed = { x: true, y: true, z: view.isMap, along: ![view.x, view.y].some(isDimension), hue: !view.isMap };
  for (const select of byId("roles").querySelectorAll("select")) {
    select.value = view[select.name]?.name ?? "";
    select.parentElement.hidden = !isUsed[select.name];
    if (select.name === "hue") for (const option of select.options) option.disabled = option.value === view.along.name;
  }
  showCurveChoices(view);
  for (const line of document.querySelectorAll("section > .held")) line.textContent = heldIn(view);
}

function showTrouble(error) {
  Object.assign(byId("trouble"), { hidden: false, textContent: `This page could not be drawn: ${error}` });
  byId("figure").hidden = byId("table").hidden = true; // what they show may be of another point
  throw error;
}

function lookUp(point) {
  current = point;
  update();
}

function update() {
  const request = ++requests;
  document.body.setAttribute("aria-busy", true);
  byId("pickers").querySelectorAll("select").forEach((select, i) => (select.value = positionAt(dimensions[i], current)));
  showPoint(current);
  drawing = drawing.then(async () => {
    if (request === requests && varying.length) {
      const view = currentView();
      showRoles(view);
      showTable(view);
      await showChart(view);
    }
    if (request === requests) document.body.setAttribute("aria-busy", false);
  }).catch(showTrouble);
}

// It opens at the study's own values, and in the middle of a curve if that has a result.
function openingPoint() {
  for (const dimension of dimensions) current += (opened.get(dimension.name)?.[0] ?? 0) * dimension.stride;
  if (!varying.length) return current;
  const { along, hue, curves, isMap } = currentView();
  if (isMap && !opened.has(hue.name)) current = curves[Math.floor(curves.length / 2)];
  const points = pointsAlong(along, current);
  // Among members, a failure is what the reader must see first.
  if (!along.numbers) return points.find((point) => stateAt(point).isBroken) ?? current;
  const sound = points.filter((point) => stateAt(point).hasResult && !stateAt(point).isBroken);
  return sound[Math.floor(sound.length / 2)] ?? current;
}

unpackAll().then(() => {
  byId("trouble").hidden = true;
  byId("figure").hidden = byId("table").hidden = !varying.length;
  addControls();
  lookUp(openingPoint());
}).catch(showTrouble);
