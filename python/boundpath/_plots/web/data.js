// The scene that page.py packed, and how its names and numbers become text.

const ARRAY_TYPES = {
  uint8: Uint8Array, uint32: Uint32Array, float32: Float32Array, float64: Float64Array,
};

function unpacked(id) {
  const text = atob(document.getElementById(id).textContent);
  const bytes = new Uint8Array(text.length);
  for (let at = 0; at < text.length; at++) bytes[at] = text.charCodeAt(at);
  return new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip")));
}

async function loadScene() {
  const scene = await unpacked("facts").json();
  const numbers = await unpacked("numbers").arrayBuffer();
  let at = 0;
  for (const [name, type, count] of scene.arrays) {
    const bytes = count * ARRAY_TYPES[type].BYTES_PER_ELEMENT;
    scene[name] = new ARRAY_TYPES[type](numbers.slice(at, (at += bytes)));
  }
  at = 0;
  for (const layer of scene.layers) layer.edges = scene.drawn.subarray(at, (at += layer.edges));
  at = 0;
  for (const path of scene.paths) path.edges = scene.pathEdges.subarray(at, (at += path.hops));
  return scene;
}

// Plotly reads some tags in any text that it is given, so every name passes through here.
function literal(text) {
  return text.replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;");
}

function numberText(value, unit) {
  const digits = Math.abs(value) < 1e5 ? { maximumSignificantDigits: 6 } : { maximumFractionDigits: 0 };
  return value.toLocaleString("en", digits) + (unit ? ` ${unit}` : "");
}

function pointOf(scene, node) {
  return [scene.points[2 * node], scene.points[2 * node + 1]];
}

// The points of an edge from its tail to its head.
function lineOf(scene, edge) {
  const line = [pointOf(scene, scene.tails[edge])];
  for (let at = scene.bendStarts[edge]; at < scene.bendStarts[edge + 1]; at++) {
    line.push([scene.bends[2 * at], scene.bends[2 * at + 1]]);
  }
  return [...line, pointOf(scene, scene.heads[edge])];
}

// The nodes of a path, and its points in the direction travelled.
function routeOf(scene, path) {
  const nodes = [path.source];
  const line = [pointOf(scene, path.source)];
  for (const edge of path.edges) {
    const forwards = scene.tails[edge] === nodes.at(-1);
    const points = forwards ? lineOf(scene, edge) : lineOf(scene, edge).reverse();
    for (const point of points.slice(1)) line.push(point);
    nodes.push(forwards ? scene.heads[edge] : scene.tails[edge]);
  }
  return { nodes, line };
}

// The point at a share of a line's length, and the line's direction there.
function along(line, share) {
  const steps = line.slice(1).map(([x, y], at) => [x - line[at][0], y - line[at][1]]);
  let left = share * steps.reduce((sum, step) => sum + Math.hypot(...step), 0);
  let at = 0;
  while (at < steps.length - 1 && left > Math.hypot(...steps[at])) left -= Math.hypot(...steps[at++]);
  const [dx, dy] = steps[at];
  const part = left / (Math.hypot(dx, dy) || 1);
  return { point: [line[at][0] + part * dx, line[at][1] + part * dy], angle: Math.atan2(dy, dx) };
}

function edgeText(scene, edge) {
  const ends = [scene.tails[edge], scene.heads[edge]].map((node) => scene.names[node]);
  const facts = ["cost", "delay"]
    .filter((name) => scene[name])
    .map((name) => `${name} ${numberText(scene[name][edge], scene.units[name])}`);
  if (scene.shading && !Number.isNaN(scene.shade[edge])) {
    const value = scene.shade[edge];
    const text = scene.shading.percent ? `${(100 * value).toFixed(1)}%` : numberText(value);
    facts.push(`${scene.shading.name} ${text}`);
  }
  if (scene.closed[edge]) facts.push("left out of this view");
  const link = ends.join(scene.directed ? " \u2192 " : " \u2013 ");
  return facts.length ? `${link}: ${facts.join(", ")}` : link;
}

function plotSettings() {
  const buttons = [["toImage", "zoom2d", "pan2d", "zoomIn2d", "zoomOut2d", "resetScale2d"]];
  return {
    responsive: true, scrollZoom: true, displaylogo: false, typesetMath: false,
    doubleClick: "reset", modeBarButtons: buttons, showTips: false,
  };
}
