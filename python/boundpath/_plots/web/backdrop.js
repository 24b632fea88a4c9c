// The links in view, painted on a plain canvas for plotly to show behind its traces. As SVG, a
// large network would take minutes, and WebGL is missing from many remote and locked-down browsers.

// Links in one stroke. More saves calls, but a browser takes more than linear time over a stroke.
const LINKS_IN_A_STROKE = 200;

// For each layer, its edges that may cross the view, and their total length in widths of the view.
function linksInView(scene, view) {
  const { points, bends, bendStarts, tails, heads } = scene;
  const sides = (from, at) =>
    (from[2 * at] < view.left) | ((from[2 * at] > view.right) << 1) |
    ((from[2 * at + 1] < view.bottom) << 2) | ((from[2 * at + 1] > view.top) << 3);
  const width = view.right - view.left;
  let ink = 0;
  const layers = scene.layers.map((layer) =>
    layer.edges.filter((edge) => {
      const tail = tails[edge], head = heads[edge];
      let shared = sides(points, tail) & sides(points, head);
      for (let at = bendStarts[edge]; shared && at < bendStarts[edge + 1]; at++) {
        shared &= sides(bends, at);
      }
      if (shared) return false;
      const dx = points[2 * tail] - points[2 * head], dy = points[2 * tail + 1] - points[2 * head + 1];
      ink += Math.min(Math.sqrt(dx * dx + dy * dy) / width, 1);
      return true;
    }),
  );
  return { layers, ink, count: layers.reduce((sum, edges) => sum + edges.length, 0) };
}

function paintBackdrop(scene, view, links) {
  const canvas = document.createElement("canvas");
  const density = window.devicePixelRatio || 1;
  canvas.width = Math.max(view.width * density, 1);
  canvas.height = Math.max(view.height * density, 1);
  // The hint keeps the canvas off the graphics card, which is slow at many thin lines.
  const pen = canvas.getContext("2d", { willReadFrequently: true });
  pen.scale(density, density);
  const { points, bends, bendStarts, tails, heads } = scene;
  const { column, row } = view;
  // Thinner and fainter as the total length grows, so that a dense network is not a blot.
  const width = Math.min(Math.max(9 / Math.sqrt(links.ink + 1), 0.35), 1.6);
  pen.globalAlpha = scene.shading ? 1 : Math.min(Math.max(600 / (links.ink + 1), 0.1), 1);
  scene.layers.forEach((layer, rank) => {
    const edges = links.layers[rank];
    pen.strokeStyle = layer.colour;
    pen.lineWidth = width * layer.width;
    pen.setLineDash(layer.closed ? [2, 3] : []);
    for (let first = 0; first < edges.length; first += LINKS_IN_A_STROKE) {
      pen.beginPath();
      for (const edge of edges.subarray(first, first + LINKS_IN_A_STROKE)) {
        pen.moveTo(column(points[2 * tails[edge]]), row(points[2 * tails[edge] + 1]));
        for (let at = bendStarts[edge]; at < bendStarts[edge + 1]; at++) {
          pen.lineTo(column(bends[2 * at]), row(bends[2 * at + 1]));
        }
        pen.lineTo(column(points[2 * heads[edge]]), row(points[2 * heads[edge] + 1]));
      }
      pen.stroke();
    }
  });
  if (links.count <= scene.mostArrows) paintArrows(scene, view, links, pen);
  return {
    source: canvas.toDataURL(), layer: "below", sizing: "stretch", xref: "x", yref: "y",
    x: view.left, y: view.top, sizex: view.right - view.left, sizey: view.top - view.bottom,
  };
}

function paintArrows(scene, view, links, pen) {
  pen.fillStyle = scene.colours.node;
  for (const edge of links.layers.flatMap((edges) => [...edges])) {
    if (!scene.oneWay[edge]) continue;
    const { point, angle } = along(lineOf(scene, edge), 0.72);
    pen.save();
    pen.translate(view.column(point[0]), view.row(point[1]));
    pen.rotate(-angle);
    pen.fill(new Path2D("M5 0L-4 3.5L-4 -3.5Z"));
    pen.restore();
  }
}
