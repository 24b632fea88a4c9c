// The map: paths as plotly traces, over a backdrop and details that follow the zoom.

// Nodes and links in view that get a marker to hover on. More slows every move of the mouse.
const MOST_MARKERS = 2500;
const MOST_NAMES_TRIED = 2000;
const MOST_PATHS_AVOIDED = 6;
const SIDES = [
  ["top center", 0, -1], ["bottom center", 0, 1], ["middle right", 1, 0], ["middle left", -1, 0],
];
// Milliseconds without zooming before the backdrop is painted again.
const PAUSE = 80;

function trace(points, settings) {
  const [x, y] = [0, 1].map((axis) => points.map((point) => point && point[axis]));
  return { type: "scatter", mode: "markers", x, y, hoverinfo: "text", showlegend: false, ...settings };
}

// Pixels along a straight line, close enough that no name fits between two of them.
function between(from, to) {
  const length = Math.min(Math.ceil(Math.hypot(to.x - from.x, to.y - from.y) / 8), 200);
  return Array.from({ length }, (_, at) => ({
    x: from.x + ((to.x - from.x) * at) / length,
    y: from.y + ((to.y - from.y) * at) / length,
  }));
}

class NetworkMap {
  constructor(element, scene) {
    const [[left, bottom], [right, top]] = scene.frame;
    this.element = element;
    this.scene = scene;
    this.routes = [];
    this.details = [];
    this.layout = {
      margin: { l: 0, r: 0, t: 0, b: 0 },
      xaxis: { visible: false, range: [left, right] },
      yaxis: { visible: false, range: [bottom, top], scaleanchor: "x" },
      font: { family: "system-ui, sans-serif", color: scene.colours.ink },
      legend: { x: 0, y: 0, yanchor: "bottom", bgcolor: "rgba(255,255,255,0.85)" },
      hoverlabel: { bgcolor: "white", bordercolor: scene.colours.grey, font: { color: scene.colours.ink } },
      showlegend: true, dragmode: "pan", hovermode: "closest",
    };
  }

  async start(paths) {
    await Plotly.newPlot(this.element, this.keys(), this.layout, plotSettings());
    this.routes = paths.map((path) => ({ ...path, ...routeOf(this.scene, path) }));
    await this.refresh();
    // Zooming, panning and resizing all end in one of these.
    for (const event of ["plotly_relayout", "plotly_afterplot"]) {
      this.element.on(event, () => {
        clearTimeout(this.timer);
        this.timer = setTimeout(() => this.refresh(), PAUSE);
      });
    }
  }

  show(paths) {
    this.routes = paths.map((path) => ({ ...path, ...routeOf(this.scene, path) }));
    return this.render();
  }

  view() {
    const [left, right] = this.element.layout.xaxis.range;
    const [bottom, top] = this.element.layout.yaxis.range;
    const { width, height } = this.element.querySelector(".nsewdrag").getBoundingClientRect();
    const across = width / (right - left), down = height / (top - bottom);
    const holds = (x, y) => x >= left && x <= right && y >= bottom && y <= top;
    const column = (x) => (x - left) * across, row = (y) => (top - y) * down;
    return { left, right, bottom, top, width, height, holds, column, row };
  }

  async refresh() {
    const { scene } = this, view = this.view();
    if (JSON.stringify(view) === this.painted) return;
    this.painted = JSON.stringify(view);
    const links = linksInView(scene, view);
    this.nodes = [];
    for (let node = 0; node < scene.names.length; node++) {
      if (view.holds(scene.points[2 * node], scene.points[2 * node + 1])) this.nodes.push(node);
    }
    const few = Math.max(links.count, this.nodes.length) <= MOST_MARKERS;
    this.details = few ? [this.linkMarkers(links), this.nodeMarkers()] : [];
    this.element.layout.images = [paintBackdrop(scene, view, links)];
    await this.render();
    document.getElementById("status").textContent =
      "Scroll to zoom, drag to move and double-click to go back. " +
      (few ? "Hover on a node or the middle of a link." : "Zoom in to hover on nodes and links.");
  }

  render() {
    const traces = [...this.details, ...this.pathTraces(), this.nameTrace(), ...this.keys()];
    return Plotly.react(this.element, traces, this.element.layout);
  }

  // One unseen marker on each link tells of all the edges that lie there.
  linkMarkers(links) {
    const { scene } = this, { tails, heads } = scene;
    const touched = new Uint8Array(scene.names.length);
    for (const edges of links.layers) for (const edge of edges) touched[tails[edge]] = touched[heads[edge]] = 1;
    const markers = new Map();
    for (let edge = 0; edge < tails.length; edge++) {
      if (!touched[tails[edge]] || !touched[heads[edge]]) continue;
      const { point } = along(lineOf(scene, edge), 0.5);
      const key = point.map(Math.fround).join();
      if (!markers.has(key)) markers.set(key, { point, lines: new Set() });
      markers.get(key).lines.add(scene.edgeNames?.[edge]).add(edgeText(scene, edge));
    }
    const found = [...markers.values()];
    const hovertext = found.map(({ lines }) => [...lines].filter(Boolean).map(literal).join("<br>"));
    return trace(found.map(({ point }) => point), { hovertext, marker: { opacity: 0 } });
  }

  nodeMarkers() {
    const { colours, guessed } = this.scene;
    const size = Math.min(9, 60 / Math.sqrt(this.nodes.length + 1) + 1);
    const color = this.nodes.map((node) => (guessed[node] ? "white" : colours.node));
    return this.markers(this.nodes, { size, color, line: { color: colours.node, width: size / 6 } });
  }

  markers(nodes, marker) {
    const hovertext = nodes.map((node) => literal(this.scene.names[node]));
    return trace(nodes.map((node) => pointOf(this.scene, node)), { hovertext, marker });
  }

  ends(end) {
    return [...new Set(this.routes.map((route) => route.nodes.at(end)))];
  }

  // Paths that look alike share one trace. The faint ones go first, to lie below.
  pathTraces() {
    const alike = new Map(), { ink } = this.scene.colours;
    for (const route of [...this.routes].sort((one, other) => one.opacity - other.opacity)) {
      if (!alike.has(route.colour)) alike.set(route.colour, []);
      alike.get(route.colour).push(route);
    }
    const lines = [...alike.values()].map((routes) => {
      const [{ colour, width, opacity, label }] = routes;
      return trace(routes.flatMap((route) => [...route.line, null]), {
        mode: "lines", meta: "path", line: { color: colour, width: 1.4 * width }, opacity,
        name: literal(label ?? ""), showlegend: Boolean(label),
        hovertext: routes.flatMap((route) => Array(route.line.length + 1).fill(literal(route.text))),
      });
    });
    const ends = [[-1, "square", ink], [0, "circle", "white"]].map(([end, symbol, color]) => {
      const nodes = this.ends(end), size = nodes.length <= 30 ? 12 : 4;
      return this.markers(nodes, { symbol, color, size, line: { color: ink, width: size / 5 } });
    });
    return [...lines, ...ends];
  }

  // First come, first placed, on the side where it covers least of the paths.
  nameTrace() {
    const { scene } = this, view = this.view(), placed = [];
    const ends = [...new Set([...this.ends(0), ...this.ends(-1)])].slice(0, scene.named.ends);
    const stops = new Set(this.routes.flatMap((route) => route.nodes));
    const named = new Set([
      ...ends,
      ...(stops.size <= scene.named.stops ? stops : []),
      ...(this.nodes.length <= scene.named.nodes ? this.nodes.slice(0, MOST_NAMES_TRIED) : []),
    ]);
    const pixel = ([x, y]) => ({ x: view.column(x), y: view.row(y) });
    const onPaths = this.routes
      .slice(0, MOST_PATHS_AVOIDED)
      .flatMap(({ line }) => line.slice(1).flatMap((to, at) => between(pixel(line[at]), pixel(to))));
    for (const node of named) {
      const point = pointOf(scene, node), name = scene.names[node], isEnd = ends.includes(node);
      const { x, y } = pixel(point), half = (isEnd ? 4.2 : 3.7) * name.length;
      const [best] = SIDES
        .map(([side, east, south]) => ({ side, x: x + east * (half + 9), y: y + south * 15 }))
        .filter((spot) => !placed.some((it) => Math.abs(it.x - spot.x) < it.half + half && Math.abs(it.y - spot.y) < 14))
        .map((spot) => {
          const covers = (it) => Math.abs(it.x - spot.x) < half && Math.abs(it.y - spot.y) < 8;
          return { ...spot, covered: onPaths.filter(covers).length };
        })
        .sort((one, other) => one.covered - other.covered);
      const text = isEnd ? `<b>${literal(name)}</b>` : literal(name);
      if (best && (isEnd || !best.covered)) placed.push({ ...best, point, half, text });
    }
    return trace(placed.map((it) => it.point), {
      mode: "markers+text", marker: { opacity: 0, size: 13 }, hoverinfo: "skip",
      text: placed.map((it) => it.text), textposition: placed.map((it) => it.side),
      textfont: { size: 12, shadow: "0 0 2px white, 0 0 2px white, 0 0 3px white" },
    });
  }

  // Traces without points, for the legend and the colour scale.
  keys() {
    const { layers, guessed, shading, colours } = this.scene;
    const keys = [trace([null])], key = (settings) => keys.push(trace([null], settings));
    for (const { colour } of layers.filter((layer) => layer.closed)) {
      key({ mode: "lines", line: { color: colour, dash: "dot" }, name: "left out of this view", showlegend: true });
    }
    if (guessed.includes(1)) {
      const marker = { color: "white", line: { color: colours.node, width: 1 } };
      key({ marker, name: "no coordinates: drawn near its neighbours", showlegend: true });
    }
    if (shading) {
      const colorscale = shading.colours.map((colour, at, all) => [at / (all.length - 1), colour]);
      const title = { text: literal(shading.name), side: "right" };
      const colorbar = { title, len: 0.6, thickness: 16, tickformat: shading.percent ? "~%" : "" };
      const [cmin, cmax] = shading.ends;
      key({ marker: { color: [cmin], cmin, cmax, colorscale, colorbar, showscale: true } });
    }
    return keys;
  }
}
