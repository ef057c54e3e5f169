"use strict";
// The lambda control. Every string comes ready made, and is only ever set as text.
const byId = (id) => document.getElementById(id);
const { steps, start, tracks } = JSON.parse(byId("steps").textContent);
const slider = byId("lambda");
const explorer = slider.closest("section");

function row(tag, cells) {
  const tr = document.createElement("tr");
  for (const cell of cells) tr.appendChild(document.createElement(tag)).textContent = cell;
  return tr;
}

// alignPoints pads the numbers of each column so that their decimal points line up.
function alignPoints(body, columns) {
  // The width of a number from its point on, counting a point as half a digit.
  const tail = (cell) => Math.max(0, cell.textContent.replace(/^[^.e]*/, "").length - 0.5);
  for (let j = 1; j < columns; j++) {
    const cells = Array.from(body.rows, (tr) => tr.cells[j]);
    const longest = Math.max(...cells.map(tail));
    for (const cell of cells) cell.style.setProperty("--short", longest - tail(cell));
  }
}

// follow lets a figure's pointer choose the step, and returns what moves its cursor.
function follow({ figure, xs, top, bottom }) {
  const svg = byId(figure).querySelector("svg");
  const cursor = svg.appendChild(document.createElementNS(svg.namespaceURI, "path"));
  const choose = (event) => {
    const { x } = new DOMPoint(event.clientX, event.clientY).matrixTransform(svg.getScreenCTM().inverse());
    const distances = xs.map((stop) => Math.abs(stop - x));
    show(distances.indexOf(Math.min(...distances)));
  };
  byId(figure).classList.add("follows");
  cursor.classList.add("cursor");
  svg.addEventListener("click", choose);
  svg.addEventListener("pointermove", (event) => event.buttons === 1 && choose(event));
  return (k) => cursor.setAttribute("d", k === start ? "" : `M${xs[k]} ${top}V${bottom}`);
}

const cursors = tracks.map(follow);

function show(k) {
  const { summary, table } = steps[k];
  slider.value = k;
  slider.setAttribute("aria-valuetext", summary);
  byId("step").textContent = summary;
  byId("reset").disabled = k === start;
  explorer.querySelector("thead").replaceChildren(row("th", table.headings));
  explorer.querySelector("tbody").replaceChildren(...table.rows.map((cells) => row("td", cells)));
  alignPoints(explorer.querySelector("tbody"), table.headings.length);
  explorer.querySelector(".legend").textContent = table.legend;
  for (const move of cursors) move(k);
}

slider.addEventListener("input", () => show(slider.valueAsNumber));
byId("reset").addEventListener("click", () => show(start));
byId("controls").hidden = false;
show(start);
