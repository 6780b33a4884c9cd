"use strict";
// The stored results, as packing.py packed them. A point is its place in C order.

const stored = JSON.parse(document.getElementById("stored").textContent);
const { dimensions, outputs, states } = stored;
const quantities = new Map([...dimensions, ...outputs].map((each) => [each.name, each]));
const isDimension = (quantity) => dimensions.includes(quantity);
const positionsOf = (dimension) => [...dimension.labels.keys()];
let statePlaces;

async function unpacked(text) {
  const binary = atob(text);
  const deflated = new Uint8Array(binary.length);
  for (let i = 0; i < binary.length; i++) deflated[i] = binary.charCodeAt(i);
  const stream = new Blob([deflated]).stream().pipeThrough(new DecompressionStream("deflate"));
  const bytes = new Uint8Array(await new Response(stream).arrayBuffer());
  const count = bytes.length / 4;
  const codes = new Int32Array(count);
  for (let i = 0, code = 0; i < count; i++) {
    const folded =
      bytes[i] | (bytes[count + i] << 8) | (bytes[2 * count + i] << 16) | (bytes[3 * count + i] << 24);
    code = (code + ((folded >>> 1) ^ -(folded & 1))) | 0;
    codes[i] = code;
  }
  return codes;
}

async function unpackAll() {
  let stride = 1;
  for (const dimension of [...dimensions].reverse()) {
    dimension.stride = stride;
    stride *= dimension.labels.length;
  }
  statePlaces = await unpacked(stored.statePlaces);
  for (const output of outputs) output.codes = await unpacked(output.packed);
}

function numberOf(code) {
  const { leastMantissa, perDecade, leastPower, infinite, missing } = stored.format;
  if (code === missing) return NaN;
  if (code === 0) return 0;
  if (Math.abs(code) === infinite) return code * Infinity;
  const steps = Math.abs(code) - 1;
  const mantissa = leastMantissa + (steps % perDecade);
  // Read from text, so that it prints with just these digits.
  return Math.sign(code) * Number(`${mantissa}e${leastPower + Math.floor(steps / perDecade)}`);
}

const stateAt = (point) => states[statePlaces[point]];
const positionAt = (dimension, point) => Math.floor(point / dimension.stride) % dimension.labels.length;
const moved = (point, dimension, position) =>
  point + (position - positionAt(dimension, point)) * dimension.stride;
// The names of a quantity's values, if it is drawn at 0, 1, 2 and so on.
const categoriesOf = (quantity) => quantity.words ?? (quantity.numbers ? null : quantity.labels);

function valueAt(quantity, point) {
  if (isDimension(quantity)) {
    const position = positionAt(quantity, point);
    return quantity.numbers ? quantity.numbers[position] : position;
  }
  const code = quantity.codes[point];
  if (quantity.words) return code < 0 ? NaN : code;
  return numberOf(code);
}

function textAt(quantity, point) {
  if (isDimension(quantity)) return quantity.labels[positionAt(quantity, point)];
  const value = valueAt(quantity, point);
  if (Number.isNaN(value)) return "–";
  return quantity.words ? quantity.words[value] : String(value).replace("Infinity", "∞");
}

// The points along a dimension, through a given one.
function pointsAlong(dimension, through) {
  const points = positionsOf(dimension).map((position) => moved(through, dimension, position));
  return points.filter((point) => !stateAt(point).isPadding);
}
