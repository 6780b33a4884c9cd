// Words and elements. Text enters the page only as text nodes, so none of it is read as markup.

const byId = (id) => document.getElementById(id);

function element(tag, properties, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  // Only a word that could push a table off the paper may be broken.
  if (["th", "td"].includes(tag) && /\S{16}/.test(made.textContent)) made.classList.add("long");
  return made;
}

const withUnit = (text, quantity) => (quantity.unit ? `${text} ${quantity.unit}` : text);
const headingOf = (quantity) => quantity.symbol + (quantity.unit ? ` [${quantity.unit}]` : "");
const titleOf = (quantity) => [quantity.meaning, headingOf(quantity)].filter(Boolean).join(", ");
const statedAt = (quantity, point) => `${quantity.symbol} = ${withUnit(textAt(quantity, point), quantity)}`;
const meaningOf = (quantity) => element("span", { className: "meaning" }, ` ${quantity.meaning}`);

// The values that a view does not vary.
function heldIn({ along, hue, point }) {
  const held = dimensions.filter((each) => each !== along && each !== hue);
  return held.length ? `For ${held.map((each) => statedAt(each, point)).join("; ")}` : "";
}

function toneOf(state) {
  if (state.isBroken) return "broken";
  if (state.isOutside || !state.hasResult) return "doubtful";
  return state.verdict === "PASS" ? "passes" : "";
}

// A state in one line. Of a pass, what it rests on is left to the look-up and the assumptions.
function stateInWords(state) {
  const reasons = new Set();
  if (state.isBroken) reasons.add(state.governs);
  if (state.isOutside || !state.hasResult) reasons.add(state.status);
  if (state.isOffTarget) reasons.add(`solved value set by the ${state.setBy}`);
  return reasons.size ? `${state.verdict} – ${[...reasons].join("; ")}` : state.verdict;
}

function showPoint(point) {
  const state = stateAt(point);
  const line = (id, label, text) => (text ? [element("p", { id, className: "held" }, `${label}: ${text}`)] : []);
  const row = (quantity, text) => {
    const isNumber = !quantity.words && text !== "–";
    const value = element("td", { className: isNumber ? "number" : "text" }, text === "–" ? text : withUnit(text, quantity));
    value.dataset.name = quantity.name;
    return element("tr", {}, element("th", {}, quantity.symbol, meaningOf(quantity)), value);
  };
  const columnRows = dimensions.flatMap((dimension) =>
    dimension.columns.map((column) => row({ ...column, words: true }, column.labels[positionAt(dimension, point)])),
  );
  byId("point").className = toneOf(state);
  byId("point").replaceChildren(
    element("p", { id: "verdict" }, state.isPadding ? "Beyond the end of the front" : state.verdict),
    ...line("governs", state.verdict === "PASS" ? "Checked against" : "Governs", state.governs),
    ...line("set-by", "The solved value is set by", state.setBy),
    ...line("status", "Status", state.status),
    element("p", { className: "printed" }, dimensions.map((each) => statedAt(each, point)).join("; ")),
    element("table", {}, ...outputs.map((output) => row(output, textAt(output, point))), ...columnRows),
  );
}
