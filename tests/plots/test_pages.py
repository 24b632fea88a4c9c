"""The web pages, driven in headless Chromium with no network and no WebGL."""

import os
import shutil
import sys
from datetime import timedelta
from pathlib import Path

import numpy as np
import pytest
from playwright.sync_api import expect, sync_playwright

import boundpath as bp
from boundpath._cli import main
from boundpath._plots.map import draw
from boundpath._plots.scene import Shading

LINKS = [("s", "slow", 1, 4), ("slow", "t", 1, 5), ("s", "fast", 4, 1), ("fast", "t", 4, 2)]
TRACES = "document.getElementById('map').data"


@pytest.fixture(scope="module")
def browser():
    with sync_playwright() as playwright:
        program = shutil.which("chromium") or playwright.chromium.executable_path
        if not Path(program).exists():
            why = "no browser: install Chromium, or run `playwright install chromium`"
            (pytest.fail if os.environ.get("CI") == "true" else pytest.skip)(why)
        yield playwright.chromium.launch(
            executable_path=program, args=["--disable-gpu", "--disable-3d-apis"]
        )


@pytest.fixture
def visit(browser, tmp_path):
    """Opens page.html, which must make no error and ask for nothing but itself."""
    context, faults, address = (
        browser.new_context(offline=True),
        [],
        (tmp_path / "page.html").as_uri(),
    )
    page = context.new_page()
    page.set_default_timeout(120_000)
    page.on("pageerror", lambda error: faults.append(error))
    page.on("console", lambda message: message.type == "error" and faults.append(message.text))
    page.on(
        "request", lambda asked: asked.url.startswith((address, "data:")) or faults.append(asked)
    )

    def visit():
        page.goto(address)
        page.wait_for_selector("body[data-ready]")
        assert page.evaluate("document.createElement('canvas').getContext('webgl')") is None
        return page

    yield visit
    context.close()
    assert faults == []


def route(page):
    """The names of the nodes that the drawn path passes."""
    traces = page.evaluate(TRACES)
    (line,) = (trace for trace in traces if trace.get("meta") == "path")
    nodes = traces[1]
    names = dict(zip(zip(nodes["x"], nodes["y"], strict=True), nodes["hovertext"], strict=True))
    return [names.get(point) for point in zip(line["x"][:-1], line["y"][:-1], strict=True)]


def hover(page, trace, point):
    """The text that shows when the mouse is on a marker."""
    box = page.locator("#map .trace").nth(trace).locator(".point").nth(point).bounding_box()
    page.mouse.move(0, 0)
    expect(page.locator(".hovertext")).to_have_count(0)
    page.mouse.move(box["x"] + box["width"] / 2, box["y"] + box["height"] / 2)
    return page.locator(".hovertext").text_content()


def test_the_slider_finds_the_other_route(visit, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    rows = [(*row[:3], timedelta(seconds=row[3])) for row in LINKS]
    bp.write(bp.Network.from_edges(rows), "links.npz")
    command = "front links.npz --from s --to t --max-delay 8 --plot page.html"
    assert main(command.split()) == 0
    page = visit()
    assert route(page) == ["s", "fast", "t"]
    assert page.text_content("#front .xtitle") == "delay (s)"

    page.press("#bound", "ArrowRight")
    assert page.text_content("#bound-text") == "9 s"
    assert page.text_content("#chosen") == "Cheapest path: cost 2, delay 9 s, 2 hops"
    assert route(page) == ["s", "slow", "t"]

    box = page.locator("#front .point").first.bounding_box()
    page.mouse.click(box["x"] + box["width"] / 2, box["y"] + box["height"] / 2)
    expect(page.locator("#bound")).to_have_value("3")
    assert route(page) == ["s", "fast", "t"]


def test_names_stay_text_and_edges_are_shaded(visit, tmp_path):
    names = ["</script><script>window.broken=1</script>"[:40], "<a href='x'>&lt;$x$</a>", "<b>%{x}"]
    net = bp.Network.from_edges(
        [(names[0], names[1], 1, 1), (names[1], names[2], 2, 1)], name=["<i>Road</i>", None]
    )
    title, path = "</title><img src=x onerror=alert(1)> $plotly", bp.solve(net, *names[1:])
    shading = Shading(np.array([1, np.nan]), "<sup>load", (0, 1), percent=True)
    draw(net, path, shading=shading, file=tmp_path / "page.html", title=title)
    page = visit()
    assert page.title() == page.text_content("h1") == title
    assert sorted(page.locator("#map .textpoint").all_text_contents()) == sorted(names)
    assert page.text_content(".cbtitle") == "<sup>load"
    assert hover(page, 1, 0) == names[0]
    link = f"<i>Road</i>{names[0]} \N{RIGHTWARDS ARROW} {names[1]}"
    assert hover(page, 0, 0) == f"{link}: cost 1, delay 1, <sup>load 100.0%"
    assert page.locator("#map svg a[*|href], img").count() == 0
    darkest = """async () => {
        const image = new Image();
        image.src = document.getElementById('map').layout.images[0].source;
        await image.decode();
        const pen = new OffscreenCanvas(image.width, image.height).getContext('2d');
        pen.drawImage(image, 0, 0);
        const pixels = pen.getImageData(0, 0, image.width, image.height).data;
        return new Uint32Array(pixels.buffer).includes(0xff3c0b6e);
    }"""
    assert page.evaluate(darkest)


def test_a_large_network_shows_its_nodes_once_zoomed_in(visit, tmp_path):
    net = bp.grid(70, 70)
    assert bp.plot(net, bp.solve(net, 0, 4899), file=tmp_path / "page.html") is None
    page = visit()
    assert "Zoom in" in page.text_content("#status")
    assert page.locator("#map .point").count() < 10
    backdrop = page.evaluate("document.querySelector('#map image').href.baseVal")
    page.mouse.move(640, 400)
    for _ in range(2):
        page.click("[data-title='Zoom in']")
    expect(page.locator("#status")).to_contain_text("Hover on a node", timeout=60_000)
    assert page.evaluate("document.querySelector('#map image').href.baseVal") != backdrop
    assert int(hover(page, 1, 100)) in net


def test_mistakes_are_named_and_write_nothing(tmp_path, monkeypatch):
    net, file = bp.grid(2, 2), tmp_path / "page.html"
    with pytest.raises(bp.InputError, match="network="):
        bp.plot_front(bp.pareto_front(net, 0, 3), file=file)
    with pytest.raises(bp.InputError, match="leave out ax"):
        bp.plot(net, file=file, ax=object())
    monkeypatch.setitem(sys.modules, "plotly.offline", None)
    with pytest.raises(bp.BoundpathError, match=r"boundpath\[html\]"):
        bp.plot(net, file=file)
    assert not list(tmp_path.iterdir())


def test_a_plan_shows_each_links_utilization(visit, tmp_path):
    net = bp.Network.from_edges([("a", "b", 1, 1), ("b", "c", 2, 1)], bandwidth=[8, 8])
    bp.plot(net, bp.place(net, "a", "b", [6, 4]), file=tmp_path / "page.html")
    page = visit()
    assert page.title() == "1 of 2 demands placed, 40% of the volume rejected"
    assert page.text_content(".cbtitle") == "utilization"
    assert hover(page, 0, 0).endswith("utilization 75.0%")
