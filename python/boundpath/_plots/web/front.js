// Cost against delay, with a slider for the bound. The paths are in order of delay.

class FrontChart {
  constructor(element, scene) {
    const { delays, bound, within, tolerance } = scene.front;
    this.element = element;
    this.scene = scene;
    this.slider = document.getElementById("bound");
    this.bound = bound ?? delays.at(-1);
    this.within = within;
    this.slider.min = Math.min(delays[0], this.bound);
    this.slider.max = Math.max(delays.at(-1), this.bound);
    this.slider.step = tolerance || !Number.isInteger(this.bound) ? "any" : 1;
    this.slider.value = this.bound;
    const axis = (name) => ({
      title: { text: literal(scene.units[name] ? `${name} (${scene.units[name]})` : name) },
      gridcolor: "#eceef0", zeroline: false, automargin: true, exponentformat: "none",
    });
    this.layout = {
      margin: { l: 10, r: 10, t: 30, b: 10 }, xaxis: axis("delay"), yaxis: axis("cost"),
      font: { family: "system-ui, sans-serif", color: scene.colours.ink },
      hovermode: "closest", uirevision: "kept",
    };
  }

  // The cheapest path within the bound, the fastest of those, or -1.
  chosen() {
    const { costs } = this.scene.front;
    let best = -1;
    for (let at = 0; at < this.within; at++) if (best < 0 || costs[at] < costs[best]) best = at;
    return best;
  }

  chosenPaths() {
    const path = this.scene.paths[this.chosen()];
    return path ? [{ ...path, colour: this.scene.colours.path, width: 2.6, opacity: 1, label: null }] : [];
  }

  async start(map) {
    const { delays, tolerance } = this.scene.front;
    const move = (bound) => {
      const before = this.chosen();
      this.bound = bound;
      this.within = delays.filter((delay) => delay <= bound * (1 + tolerance)).length;
      this.render();
      if (this.chosen() !== before) map.show(this.chosenPaths());
    };
    await this.render();
    this.slider.addEventListener("input", () => move(this.slider.valueAsNumber));
    this.element.on("plotly_click", ({ points: [{ x }] }) => {
      this.slider.value = x;
      move(x);
    });
  }

  render() {
    const { front, paths, colours, units } = this.scene, chosen = this.chosen();
    document.getElementById("bound-text").textContent = numberText(this.bound, units.delay);
    document.getElementById("chosen").textContent =
      chosen < 0 ? "No path meets this bound" : `Cheapest path: ${paths[chosen].text}`;
    const points = front.delays.map((delay, at) => [delay, front.costs[at]]);
    const size = Math.min(9, Math.max(3, 60 / Math.sqrt(points.length)));
    const traces = [
      // Steps, because the cost at a bound between two paths is that of the faster one.
      trace(points, {
        mode: "lines+markers", line: { shape: "hv", color: colours.grey, width: 1 },
        marker: { size, color: points.map((_, at) => (at < this.within ? colours.point : colours.grey)) },
        hovertext: paths.map((path) => literal(path.text)),
      }),
      trace(chosen < 0 ? [] : [points[chosen]], {
        marker: { symbol: "star", size: 20, color: colours.path, line: { color: "white", width: 1 } },
        hoverinfo: "skip",
      }),
    ];
    const line = { color: colours.ink, width: 1, dash: "dash" };
    const shapes = [{ type: "line", x0: this.bound, x1: this.bound, yref: "paper", y0: 0, y1: 1, line }];
    return Plotly.react(this.element, traces, { ...this.layout, shapes }, plotSettings());
  }
}
