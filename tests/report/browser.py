"""Opening a page in headless Chromium, and using it with the mouse."""

import json
import re
from contextlib import contextmanager
from xml.etree import ElementTree

from playwright.sync_api import expect

FLAGS = [
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
]
PATIENCE = 60_000  # Milliseconds, for a busy machine.
expect.set_options(timeout=PATIENCE)


@contextmanager
def opened(browser, path):
    """The page, offline. It must log nothing, raise no dialog, and ask for no other file."""
    context = browser.new_context(viewport={"width": 1400, "height": 1000}, offline=True)
    context.set_default_timeout(PATIENCE)
    page, faults, requests = context.new_page(), [], []
    page.on("console", lambda message: faults.append(message.text))
    page.on("pageerror", faults.append)
    page.on("dialog", lambda dialog: (faults.append(dialog.message), dialog.dismiss()))
    page.on("request", lambda request: requests.append(request.url))
    try:
        page.goto(path.as_uri())
        yield page
    finally:
        context.close()
    assert faults == []
    assert [url for url in requests if not url.startswith(("data:", "blob:"))] == [path.as_uri()]


def data_of(path):
    """The data that a page's scripts get."""
    found = re.search(r'<script id="data" type="application/json">(.*?)</script>', path.read_text())
    return json.loads(found[1])


def texts_in(svg):
    return [each.text for each in ElementTree.parse(svg).iterfind(".//{*}text")]


class Plot:
    def __init__(self, page, name):
        self.page, self.name = page, name
        self.area = page.locator(f"#{name} .nsewdrag")

    @property
    def ranges(self):
        script = "({layout}) => [layout.xaxis.range, layout.yaxis.range]"
        return self.page.locator(f"#{self.name}").evaluate(script)

    @property
    def labels(self):
        return self.page.locator(f"#{self.name} svg text").all_text_contents()

    def shares(self, x, y):
        """How far across and down the plot a point lies."""
        (x0, x1), (y0, y1) = self.ranges
        return (x - x0) / (x1 - x0), (y1 - y) / (y1 - y0)

    def move_to(self, x, y, steps=1):
        self.area.scroll_into_view_if_needed()
        box, (across, down) = self.area.bounding_box(), self.shares(x, y)
        left, top = box["x"] + across * box["width"], box["y"] + down * box["height"]
        self.page.mouse.move(left, top, steps=steps)

    def hover(self, x, y):
        """The lines that appear with the mouse at a point."""
        self.move_to(x, y)
        tooltip = self.page.locator("#tooltip")
        return tooltip.text_content().split("\n") if tooltip.is_visible() else []

    @contextmanager
    def repainted(self):
        image = self.page.locator(f"#{self.name} image")
        before = image.get_attribute("href")
        yield
        expect(image).not_to_have_attribute("href", before)

    def zoom(self, first, second):
        with self.repainted():
            self.move_to(*first)
            self.page.mouse.down()
            self.move_to(*second, steps=2)
            self.page.mouse.up()

    def colours_at(self, x, y):
        """The opaque colours that are painted within two pixels of a point."""
        script = """async (shown, [across, down]) => {
            const image = Object.assign(new Image(), {src: shown.getAttribute("href")});
            await image.decode();
            const pen = new OffscreenCanvas(9, 9).getContext("2d");
            const corner = [4 - across * image.width, 4 - down * image.height];
            pen.drawImage(image, ...corner.map(Math.round));
            return [...pen.getImageData(0, 0, 9, 9).data];
        }"""
        data = self.page.locator(f"#{self.name} image").evaluate(script, self.shares(x, y))
        pixels = (bytes(data[at : at + 4]) for at in range(0, len(data), 4))
        return {f"#{pixel[:3].hex()}" for pixel in pixels if pixel[3] == 255}


def rows_in(page, name):
    script = "rows => rows.map(row => [...row.cells].map(cell => cell.textContent))"
    return page.locator(f"#{name} tbody tr").evaluate_all(script)


def sort_by(page, name, heading):
    """Click a table's heading, and return its rows."""
    page.locator(f"#{name} th").get_by_text(heading, exact=True).click()
    return rows_in(page, name)


def numbers_in(line):
    """The two coordinates at the end of a tooltip's line."""
    return [int(number.replace(",", "")) for number in re.findall(r"[\d,]+", line)[-2:]]


def listed_in(folder):
    """The result files that a report describes."""
    table = (folder / "report.html").read_text().partition('<table id="files">')[2]
    return re.findall(r"<code>(.*?)</code></td><td>\w", table.partition("</table>")[0])
