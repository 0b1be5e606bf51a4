"""Headless Chromium and Firefox behind one small interface, with a real mouse and real fingers.

Playwright cannot drive Debian's Firefox, so Mozilla's Marionette does.
"""

import gc
from contextlib import contextmanager

FLAGS = [
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
]
PATIENCE = 60  # Seconds, for a busy machine.
WIDE, PHONE = (1400, 1000), (390, 800)


class Chromium:
    @classmethod
    @contextmanager
    def started(cls, program, _folder):
        from playwright.sync_api import sync_playwright

        with sync_playwright() as playwright:
            driver = cls()
            driver.browser = playwright.chromium.launch(executable_path=program, args=FLAGS)
            yield driver
            driver.browser.close()

    @contextmanager
    def tab(self, phone, dark):
        """Its pages must log nothing, raise no dialog, and ask for nothing but themselves."""
        context = self.browser.new_context(
            viewport=dict(zip(("width", "height"), PHONE if phone else WIDE, strict=True)),
            color_scheme="dark" if dark else "light",
            is_mobile=phone,
            has_touch=phone,
            offline=True,
        )
        context.set_default_timeout(1000 * PATIENCE)
        page, faults, requests = context.new_page(), [], []
        page.on("console", lambda message: faults.append(message.text))
        page.on("pageerror", faults.append)
        page.on("dialog", lambda dialog: (faults.append(dialog.message), dialog.dismiss()))
        page.on("request", lambda ask: ask.is_navigation_request() or requests.append(ask.url))
        self.page, self.session = page, context.new_cdp_session(page)
        try:
            yield
        finally:
            context.close()
        assert faults == []
        assert [url for url in requests if not url.startswith(("data:", "blob:"))] == []

    def go(self, url):
        self.page.goto(url)

    def travel(self, forward):
        self.page.go_forward() if forward else self.page.go_back()

    def run(self, script, *arguments):
        return self.page.evaluate(f"given => ({script})(...given)", list(arguments))

    def wait_for(self, script, argument=None):
        """Also while the browser goes to another page."""
        return self.page.wait_for_function(script, arg=argument).json_value()

    def point(self, at):
        self.page.mouse.move(*at)

    def drag(self, start, end):
        self.page.mouse.move(*start)
        self.page.mouse.down()
        self.page.mouse.move(*end, steps=2)
        self.page.mouse.up()

    def double_click(self, at):
        self.page.mouse.dblclick(*at)

    def touch(self, *fingers):
        """Each finger is the points that it passes."""
        for number, points in enumerate(zip(*fingers, strict=True)):
            touches = [{"x": x, "y": y, "id": i} for i, (x, y) in enumerate(points)]
            event = {"type": "touchMove" if number else "touchStart", "touchPoints": touches}
            self.session.send("Input.dispatchTouchEvent", event)
            self.run("() => new Promise(requestAnimationFrame)")
        self.session.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})

    def fill(self, selector, text):
        self.page.fill(selector, text)

    def give_file(self, selector, path):
        self.page.set_input_files(selector, path)

    def choose(self, selector, number):
        self.page.select_option(selector, index=number)


class Firefox:
    @classmethod
    @contextmanager
    def started(cls, program, folder):
        from marionette_driver.marionette import Marionette

        driver = cls()
        driver.client = Marionette(
            bin=program,
            port=0,
            headless=True,
            workspace=str(folder),
            gecko_log=str(folder / "firefox.log"),
            prefs={"fission.autostart": False, "dom.ipc.processPrelaunch.enabled": False},
        )
        try:
            driver.client.start_session()
            driver.client.timeout.script = PATIENCE
            yield driver
        finally:
            driver.client.cleanup()
            del driver.client
            gc.collect()  # Its profile cannot remove itself once Python is shutting down.

    @contextmanager
    def tab(self, phone, dark):
        """A phone's window is 500 pixels wide here, which is Firefox's least."""
        self.client.set_pref("layout.css.prefers-color-scheme.content-override", int(not dark))
        width, height = PHONE if phone else WIDE
        self.client.set_window_rect(width=width, height=height)
        self.client.navigate("about:blank")
        yield
        assert self.run("() => window.faults ?? []") == []

    def go(self, url):
        self.client.navigate(url)
        self.run("""() => {
            window.faults = [];
            window.onerror = (message) => void window.faults.push(message);
            window.onunhandledrejection = ({reason}) => void window.faults.push(String(reason));
        }""")

    def travel(self, forward):
        self.client.go_forward() if forward else self.client.go_back()

    def run(self, script, *arguments):
        return self.client.execute_script(
            f"return ({script})(...arguments)", arguments, sandbox=None
        )

    def wait_for(self, script, argument=None):
        from marionette_driver import Wait, errors

        waiting = Wait(self.client, PATIENCE, 0.02, errors.JavascriptException)
        return waiting.until(lambda _: self.run(script, argument))

    def _mouse_at(self, at):
        mouse = self.client.actions.sequence("pointer", "mouse", {"pointerType": "mouse"})
        return mouse.pointer_move(*map(round, at))

    def point(self, at):
        self._mouse_at(at).perform()

    def drag(self, start, end):
        self._mouse_at(start).pointer_down().pointer_move(*map(round, end)).pointer_up().perform()
        self.client.actions.release()  # Or the next click would be a double one.

    def double_click(self, at):
        self._mouse_at(at).click().click().perform()

    def touch(self, *fingers):
        sequences = []
        for number, (first, *rest) in enumerate(fingers):
            finger = self.client.actions.sequence("pointer", f"f{number}", {"pointerType": "touch"})
            finger.pointer_move(*map(round, first)).pointer_down()
            for at in rest:
                finger.pointer_move(*map(round, at))
            sequences.append(finger.pointer_up().dict)
        self.client.actions.perform(sequences)

    def fill(self, selector, text):
        (field := self.client.find_element("css selector", selector)).clear()
        field.send_keys(text)

    def give_file(self, selector, path):
        self.client.find_element("css selector", selector).send_keys(str(path))

    def choose(self, selector, number):
        self.client.find_elements("css selector", f"{selector} option")[number].click()


DRIVERS = {"chromium": Chromium, "firefox-esr": Firefox}
