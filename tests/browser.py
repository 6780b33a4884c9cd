"""Drives a page in the Chromium that is on the PATH."""

import contextlib
import shutil

QUIET = "--disable-background-networking --disable-component-update --disable-sync --disable-quic"
# Resolves with the milliseconds from a slider's move to the frame that shows the new points.
MOVE = """([name, value]) => new Promise(done => {
    const named = it => Bokeh.documents[0].get_model_by_name(it), started = performance.now();
    const points = named("points"), signal = points.properties.data.change;
    const shown = () => {
        signal.disconnect(shown);
        requestAnimationFrame(() => setTimeout(() => done(performance.now() - started)));
    };
    signal.connect(shown);
    named(name).value = value;
})"""
PLACE = """i => {
    const named = it => Bokeh.documents[0].get_model_by_name(it), {x, y} = named("points").data;
    const view = Bokeh.index.find_one(named("chart")), box = view.el.getBoundingClientRect();
    return [box.x + view.frame.x_scale.compute(x[i]), box.y + view.frame.y_scale.compute(y[i])];
}"""


@contextlib.contextmanager
def opened(url, awaited="canvas"):
    """With the addresses that it asks for, in `page.requested`."""
    from playwright.sync_api import sync_playwright

    with sync_playwright() as driver:
        browser = driver.chromium.launch(
            executable_path=shutil.which("chromium"), args=QUIET.split()
        )
        page = browser.new_page(viewport={"width": 1200, "height": 800})
        page.requested = []
        page.on("request", lambda request: page.requested.append(request.url))
        page.goto(url)
        page.locator(awaited).first.wait_for()
        yield page
        browser.close()
