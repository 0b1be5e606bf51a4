"""Using a page as a reader would, and reading what it shows."""

import base64
import io
import json
import re
import zlib
from contextlib import contextmanager
from xml.etree import ElementTree

from PIL import Image


def data_of(path):
    """The data that a page's scripts get."""
    found = re.search(r'<script id="data" type="text/plain">(.*?)</script>', path.read_text())
    return json.loads(zlib.decompress(base64.b64decode(found[1])))


def texts_in(svg):
    return [each.text for each in ElementTree.parse(svg).iterfind(".//{*}text")]


@contextmanager
def opened(browser, path, phone=False, dark=False):
    """At the end, no name may have become markup, and nothing may be wider than the screen."""
    with browser.tab(phone, dark):
        browser.go(path.as_uri())
        yield (page := Page(browser, phone).ready())
        assert page.texts("#made, img, svg b, svg i, td i, td b") == []
        assert page.run("() => document.documentElement.scrollWidth <= visualViewport.width")


class Page:
    def __init__(self, driver, phone):
        self.driver, self.run, self.phone = driver, driver.run, phone

    def ready(self, ending=""):
        script = "end => location.pathname.endsWith(end) && document.body?.dataset.ready"
        self.driver.wait_for(script, ending)
        return self

    def of(self, selector, expression):
        return self.run(
            f"at => {{ const it = document.querySelector(at); return {expression} }}", selector
        )

    def texts(self, selector):
        """Of those that are not hidden."""
        script = """at => [...document.querySelectorAll(at)]
            .filter(each => each.checkVisibility()).map(each => each.textContent)"""
        return self.run(script, selector)

    def text(self, selector):
        return "".join(self.texts(selector))

    def box(self, selector):
        return self.of(selector, "it.getBoundingClientRect().toJSON()")

    def press(self, at):
        self.driver.touch([at]) if self.phone else self.driver.drag(at, at)

    def click(self, selector, text=""):
        """The first that begins with this text. A tap's click comes later than the tap."""
        script = """(at, text) => {
            const it = [...document.querySelectorAll(at)].find(e => e.textContent.startsWith(text));
            it.scrollIntoView({block: "center", inline: "nearest"});
            window.awaitsClick = true;
            it.addEventListener("click", () => setTimeout(() => (window.awaitsClick = false)));
            const {x, y, width, height} = it.getBoundingClientRect();
            return [x + Math.min(width / 2, 30), y + height / 2];
        }"""
        self.press(self.run(script, selector, text))
        if not selector.endswith(" a"):
            self.driver.wait_for("() => !window.awaitsClick")

    def rows(self, table):
        script = """at => [...document.querySelectorAll(at)]
            .map(row => [...row.cells].map(cell => cell.textContent))"""
        return self.run(script, f"#{table} tbody tr")

    def sort(self, table, heading):
        self.click(f"#{table} th button", heading)
        return self.rows(table)

    def filter(self, table, words):
        self.driver.fill(f"#{table} input", words)
        return self.rows(table)

    @property
    def tooltip(self):
        return self.text("#tooltip").splitlines()

    def plot(self, name):
        return Plot(self, name)


class Plot:
    def __init__(self, page, name):
        self.page, self.driver, self.at = page, page.driver, f"#{name}"

    @property
    def ranges(self):
        return self.page.of(self.at, "[it.plot.view.x, it.plot.view.y]")

    @property
    def labels(self):
        return self.page.texts(f"{self.at} svg text")

    @property
    def box(self):
        return self.page.box(f"{self.at} .area")

    def shares(self, x, y):
        """How far across and down the plot a point lies."""
        (x0, x1), (y0, y1) = self.ranges
        top = y0 if self.page.of(self.at, "it.plot.scene.downward") else y1
        return (x - x0) / (x1 - x0), abs(y - top) / (y1 - y0)

    def pixel(self, x, y):
        """On the screen, once the plot is there."""
        self.page.of(f"{self.at} .area", "it.scrollIntoView({block: 'center'})")
        box, (across, down) = self.box, self.shares(x, y)
        return box["x"] + across * box["width"], box["y"] + down * box["height"]

    def hover(self, x, y):
        """The lines that appear with the mouse at a point, or after a tap there."""
        (self.page.press if self.page.phone else self.driver.point)(self.pixel(x, y))
        return self.page.tooltip

    def click(self, x, y):
        self.page.press(self.pixel(x, y))

    def drag(self, first, second):
        self.driver.drag(self.pixel(*first), self.pixel(*second))

    def button(self, text):
        self.page.click(f"{self.at} .toolbar button", text)

    def colours_at(self, x, y):
        """The opaque colours that are painted within two pixels of a point."""
        script = """(at, across, down) => {
            const canvas = document.querySelector(at);
            const pen = new OffscreenCanvas(5, 5).getContext("2d");
            const corner = [2 - across * canvas.width, 2 - down * canvas.height];
            pen.drawImage(canvas, ...corner.map(Math.round));
            return [...pen.getImageData(0, 0, 5, 5).data];
        }"""
        data = self.page.run(script, f"{self.at} canvas", *self.shares(x, y))
        pixels = (bytes(data[at : at + 4]) for at in range(0, len(data), 4))
        return {f"#{pixel[:3].hex()}" for pixel in pixels if pixel[3] == 255}

    def saved(self):
        """The picture that Save hands to the browser."""
        self.page.run("""() => {
            const address = URL.createObjectURL;
            URL.createObjectURL = (blob) => {
                const reader = new FileReader();
                reader.onload = () => blob.type === "image/png" && (window.saved = reader.result);
                reader.readAsDataURL(blob);
                return address(blob);
            };
            HTMLAnchorElement.prototype.click = () => {};
        }""")
        self.button("Save")
        text = self.driver.wait_for("() => window.saved").partition(",")[2]
        return Image.open(io.BytesIO(base64.b64decode(text))).convert("RGB")


def numbers_in(line):
    """The two coordinates at the end of a tooltip's line."""
    return [int(number.replace(",", "")) for number in re.findall(r"[\d,]+", line)[-2:]]


def listed_in(folder):
    """The result files that a report describes."""
    table = (folder / "report.html").read_text().partition('<table id="files">')[2]
    return re.findall(r"<code>(.*?)</code></td><td>\w", table.partition("</table>")[0])
