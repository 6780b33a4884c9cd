// The chart's table. It is cut into blocks that fit a sheet of paper, and each carries its own verdicts.

const COLUMNS_IN_A_BLOCK = 6;
const MOST_CELLS = 30000;

function inBlocks(columns) {
  const count = Math.ceil(columns.length / COLUMNS_IN_A_BLOCK);
  const size = Math.ceil(columns.length / count);
  return Array.from({ length: count }, (_, i) => columns.slice(i * size, (i + 1) * size));
}

function cellOf(quantity, point, current) {
  const classes = [quantity.words ? "text" : "number", toneOf(stateAt(point)), point === current ? "current" : ""];
  const cell = element("td", { className: classes.join(" ") }, textAt(quantity, point));
  Object.assign(cell.dataset, { point, name: quantity.name });
  return cell;
}

// A printer repeats the foot on every sheet, so no number is parted from its notes.
function blockOf(headings, rows, ...notes) {
  const cells = headings.map((text) => element("th", { className: text === "Verdict" ? "words" : "" }, text));
  const head = element("thead", {}, element("tr", {}, ...cells));
  const foot = element("tfoot", { className: "printed" }, element("tr", {}, element("td", { colSpan: headings.length }, ...notes)));
  return element("div", { className: "block" }, element("table", {}, head, element("tbody", {}, ...rows), foot));
}

function rowHeading(dimension, point) {
  const heading = element("th", { className: dimension.numbers ? "number" : "" }, textAt(dimension, point));
  heading.dataset.position = positionAt(dimension, point);
  return heading;
}

// One curve: a row for each point, with its verdict and every output.
function listOfPoints({ along, x, y, point: current }) {
  const points = pointsAlong(along, current);
  const charted = [x, y].filter((each) => !isDimension(each));
  const fits = points.length * outputs.length <= MOST_CELLS;
  return inBlocks([...new Set([...charted, ...(fits ? outputs : [])])]).map((columns) => {
    const rows = points.map((point) => {
      const words = element("td", { className: "words" }, stateInWords(stateAt(point)));
      words.dataset.point = point;
      const cells = columns.map((output) => cellOf(output, point, current));
      return element("tr", { className: toneOf(stateAt(point)) }, rowHeading(along, point), words, ...cells);
    });
    return blockOf([headingOf(along), "Verdict", ...columns.map(headingOf)], rows, heldIn({ along, point: current }));
  });
}

// Several curves: a column for each, and a mark on every number whose state needs words.
function twoWayTable({ along, hue, curves, x, y, z, isMap, point: current }) {
  const charted = isMap ? [z] : [...new Set([y, x])].filter((each) => !isDimension(each));
  const marks = new Map();
  const markOf = (state) => {
    const words = stateInWords(state), isPlain = words === state.verdict && !state.verdict.startsWith("no verdict");
    if (!marks.has(words)) {
      const isFirstPlain = isPlain && ![...marks.values()].includes("");
      const number = [...marks.values()].filter(Boolean).length + 1;
      marks.set(words, isFirstPlain ? "" : `${state.isBroken ? "†" : "*"}${number}`);
    }
    return marks.get(words);
  };
  return charted.flatMap((output) =>
    inBlocks(curves).flatMap((columns) => {
      const used = new Map(), rows = [];
      for (const position of positionsOf(along)) {
        const points = columns.map((through) => moved(through, along, position));
        if (points.every((point) => stateAt(point).isPadding)) continue;
        const cells = points.map((point) => {
          const state = stateAt(point);
          if (state.isPadding) return element("td", {});
          const cell = cellOf(output, point, current), mark = markOf(state);
          used.set(mark, (cell.title = stateInWords(state)));
          if (mark) cell.append(element("sup", {}, mark));
          return cell;
        });
        rows.push(element("tr", {}, rowHeading(along, points[0]), ...cells));
      }
      const keyOf = (className) => element("ul", { className }, ...[...used.keys()].sort().map((mark) =>
        element("li", { className: "line" }, `${mark || "No mark"}: ${used.get(mark)}`)));
      const subject = `${titleOf(output)}. ${heldIn({ along, hue, point: current })}`;
      return [
        element("p", { className: "on-screen" }, element("b", {}, titleOf(output))),
        keyOf("key on-screen"),
        blockOf([headingOf(along), ...columns.map((through) => statedAt(hue, through))], rows, subject, keyOf("key")),
      ];
    }),
  );
}

function showTable(view) {
  const scrolled = [...document.querySelectorAll(".block")].map((block) => [block.scrollLeft, block.scrollTop]);
  const cells = view.curves.length * view.along.labels.length;
  let parts;
  if (view.curves.length === 1) parts = listOfPoints(view);
  else if (cells <= MOST_CELLS) parts = twoWayTable(view);
  else {
    const note = `A table of ${cells.toLocaleString("en")} values is too long, so this one is for ${statedAt(view.hue, view.point)}.`;
    parts = [element("p", {}, note), ...listOfPoints(view)];
  }
  if (view.curves.length === 1 && view.hue) parts.unshift(element("p", {}, statedAt(view.hue, view.point)));
  byId("tables").replaceChildren(...parts);
  document.querySelectorAll(".block").forEach((block, i) => {
    block.scrollTo(...(scrolled[i] ?? [0, 0]));
    const row = block.querySelector(`[data-position="${positionAt(view.along, view.point)}"]`);
    const below = row ? row.offsetTop - block.scrollTop : 0;
    if (row && (below < 0 || below > block.clientHeight)) block.scrollTop = row.offsetTop - block.clientHeight / 2;
  });
}
