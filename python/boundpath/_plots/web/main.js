// Draws the page, and then marks its body as ready.

async function main() {
  const scene = await loadScene();
  const map = new NetworkMap(document.getElementById("map"), scene);
  if (scene.front) {
    document.querySelector("aside").hidden = false;
    const chart = new FrontChart(document.getElementById("front"), scene);
    await map.start(chart.chosenPaths());
    await chart.start(map);
  } else {
    await map.start(scene.paths);
  }
  document.body.dataset.ready = "";
}

main().catch((error) => {
  document.getElementById("status").textContent = `This browser could not draw the page: ${error}`;
  throw error;
});
