"use strict";
// Everything from the data goes in as textContent or as a number, never as markup.
const data = JSON.parse(document.getElementById("data").textContent);
const part = (id) => document.getElementById(id);

function add(parent, tag, text, attributes = {}) {
  const element = document.createElementNS(parent.namespaceURI, tag);
  if (text) element.textContent = text;
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  return parent.appendChild(element);
}

function fillTable(table, rows, hasHeader) {
  rows.forEach((cells, place) => {
    const row = add(table, "tr");
    for (const cell of cells) add(row, hasHeader && place === 0 ? "th" : "td", cell);
  });
}

function addToLegend(colour, words) {
  const item = add(part("legend"), "li");
  add(item, "span").style.background = colour;
  item.append(words);
}

function drawMap(map) {
  const svg = part("map");
  const scale = Math.max(0.2, Math.min(1, 9 / Math.sqrt(map.nodes.length)));
  const [right, bottom] = map.extent;
  svg.setAttribute("viewBox", `-130 -40 ${right + 260} ${bottom + 80}`);
  const width = (share, kind) => (map.widest ? 1 + 14 * share : kind === "unused" ? 2 : 4) * Math.max(scale, 0.4);

  const links = map.links.map(([, kind, share, points]) =>
    add(svg, "polyline", "", { points: points.join(" "), stroke: map.colours.links[kind], "stroke-width": width(share, kind) }));
  const trails = map.trails.map(([number, kind, , points]) => {
    return add(svg, "polyline", "", {
      points: points.join(" "),
      stroke: map.colours.paths[number % map.colours.paths.length],
      "stroke-width": 4,
      "stroke-dasharray": kind === "backup" ? "9 9" : "none",
    });
  });
  map.links.forEach(([name, , , points], place) => {
    const grip = { points: points.join(" "), class: "grip", "stroke-width": 18 * scale, "data-key": `link ${place}` };
    add(add(svg, "polyline", "", grip), "title", name);
  });
  const nodes = map.nodes.map(([name, kind, x, y], place) => {
    const [fill, marker] = map.colours.nodes[kind];
    const r = 8 * scale;
    const shape = marker === "o" ? { cx: x, cy: y, r } : { x: x - r, y: y - r, width: 2 * r, height: 2 * r };
    const node = add(svg, marker === "o" ? "circle" : "rect", "", { ...shape, fill, stroke: "#222", "stroke-width": scale, "data-key": `node ${place}` });
    add(node, "title", name);
    return node;
  });
  for (const [text, x, y, anchor] of map.labels) add(svg, "text", text, { x, y, "text-anchor": anchor, "font-size": map.labelSize });

  for (const kind of new Set(map.links.map((link) => link[1]))) addToLegend(map.colours.links[kind], map.trails.length ? "link" : kind);
  for (const kind of map.trails.length ? [] : new Set(map.nodes.map((node) => node[1]))) addToLegend(map.colours.nodes[kind][0], kind);
  for (const [number, kind, label] of map.trails) {
    if (kind === "primary") addToLegend(map.colours.paths[number % map.colours.paths.length], `${label} (backup dashed)`);
  }
  if (Object.values(map.failures).some((failure) => failure.cut || failure.one)) {
    addToLegend("#D55E00", "after a failure: cut off");
    addToLegend("#CC79A7", "after a failure: down to one path");
  }
  if (map.widest) add(part("legend"), "li", "Width is capacity or, under a fault, load.");
  if (!map.located) add(part("legend"), "li", "The nodes have no places, so this is a diagram.");
  return { links, trails, nodes, width };
}

function members(packed) {
  const bytes = atob(packed || "");
  return (node) => Boolean((bytes.charCodeAt(node >> 3) >> (node & 7)) & 1);
}

function explore(map) {
  const drawn = drawMap(map);
  const nameOf = (key) => {
    const [kind, place] = key.split(" ");
    return kind === "fault" ? key : `${kind} ${(kind === "link" ? map.links : map.nodes)[place][0]}`;
  };
  let current = "";

  function show(key) {
    current = key;
    const failure = map.failures[key] || {};
    const [isCut, hasOne] = [members(failure.cut), members(failure.one)];
    drawn.nodes.forEach((node, place) =>
      node.setAttribute("class", key === `node ${place}` ? "failed" : isCut(place) ? "cut" : hasOne(place) ? "one" : ""));
    drawn.links.forEach((link, place) => {
      const failed = key === `link ${place}` || (failure.hit || []).includes(place);
      link.setAttribute("class", failed ? "failed" : "");
      link.setAttribute("stroke-width", failed ? 5 : drawn.width(failure.loads ? failure.loads[place] : map.links[place][2], map.links[place][1]));
    });
    drawn.trails.forEach((trail, place) => {
      const [number, kind] = map.trails[place];
      trail.setAttribute("class", failure.on && failure.on[number] !== kind ? "idle" : "");
    });
    part("failure").value = key;
    part("effect").replaceChildren();
    if (key) add(add(part("effect"), "p"), "strong", `If ${nameOf(key)} fails`);
    const missing = key ? "This answer has nothing on that failure." : "Click a link or a node to fail it, and again to mend it.";
    const isUnused = key.startsWith("link ") && map.links[key.split(" ")[1]][1] === "unused";
    for (const line of failure.lines || [isUnused ? "The answer doesn't use this link, so nothing changes." : missing]) add(part("effect"), "p", line);
  }

  for (const key of Object.keys(map.failures)) add(part("failure"), "option", nameOf(key), { value: key });
  part("failure").addEventListener("change", (event) => show(event.target.value));
  part("map").addEventListener("click", (event) => {
    const key = event.target.dataset.key || "";
    show(key === current ? "" : key);
  });
  show("");
}

document.title = part("verdict").textContent = data.verdict;
part("facts").textContent = data.facts;
for (const note of data.notes) add(part("notes"), "li", note);
fillTable(part("table"), data.table, true);
fillTable(part("settings"), data.settings, false);
if (data.map) explore(data.map);
else part("explorer").remove();
