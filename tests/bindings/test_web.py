"""The page and its module in headless Chromium, as `scripts/web` serves them."""
import base64
import gzip
import io
import re
import shutil
import subprocess

import numpy as np
import pytest
from PIL import Image
from selenium import webdriver
from selenium.webdriver import ActionChains, Keys
from selenium.webdriver.chrome.service import Service
from selenium.webdriver.support.wait import WebDriverWait

from reference import (HEIGHT, ROOT, WIDTH, assert_same, command_decode, command_encode, flipped,
                       photo, picture, to_rgba)

BUILD = ROOT / "build-web"
PATIENCE = 180  # seconds; only a failing test waits that long

DECODE = """
    const [text, settings, done] = arguments;
    const bytes = Uint8Array.from(atob(text), (letter) => letter.charCodeAt(0));
    import("./fractile.js")
        .then(({ load }) => load("fractile.wasm"))
        .then((fractile) => fractile.decode(bytes, settings))
        .then(({ width, height, data }) => done({ shape: [height, width, 4], data: [...data] }),
              (error) => done({ error: `${error.constructor.name}: ${error.message}` }));
"""
DROP = """
    const [text, name] = arguments, dataTransfer = new DataTransfer();
    dataTransfer.items.add(new File([Uint8Array.from(atob(text), (c) => c.charCodeAt(0))], name));
    document.body.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true }));
"""


class Page:
    def __init__(self, browser):
        self.browser = browser

    def __getitem__(self, name):
        return self.browser.find_element("id", name)

    def wait(self, condition):
        WebDriverWait(self.browser, PATIENCE, 0.02).until(lambda _: condition())

    def settle(self):
        self.wait(lambda: self["stage"].get_attribute("aria-busy") == "false")

    def drop(self, data, name="a.fic"):
        self.browser.execute_script(DROP, base64.b64encode(data).decode(), name)
        self.settle()

    def zoom(self, factor):
        self.browser.find_element("css selector", f"[name=zoom][value='{factor}'] + span").click()

    def seek(self, iteration):
        self.settle()
        self["slider"].send_keys(Keys.HOME, *[Keys.RIGHT] * iteration)

    def pixels(self):
        """What is on the canvas, without the empty margin."""
        self.settle()
        url = self.browser.execute_script("return arguments[0].toDataURL()", self["picture"])
        image = Image.open(io.BytesIO(base64.b64decode(url.split(",")[1])))
        return np.asarray(image.crop(image.getbbox()))

    def decode(self, data, **settings):
        """With the module alone. An error comes as its text."""
        text = base64.b64encode(data).decode()
        result = self.browser.execute_async_script(DECODE, text, settings)
        return result.get("error") or np.array(result["data"], np.uint8).reshape(result["shape"])


@pytest.fixture(scope="module")
def address():
    with subprocess.Popen([ROOT / "scripts/web", "0"], stdout=subprocess.PIPE, text=True) as server:
        try:
            yield re.search(r"http://127\.0\.0\.1:\d+/", server.stdout.readline())[0]
        finally:
            server.terminate()


@pytest.fixture(scope="module")
def browser(address):
    options = webdriver.ChromeOptions()
    # Chromium's sandbox refuses root, as which CI may run. No host but ours resolves.
    for flag in ("--headless=new", "--no-sandbox", "--disable-dev-shm-usage",
                 "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"):
        options.add_argument(flag)
    with webdriver.Chrome(service=Service(shutil.which("chromedriver")), options=options) as driver:
        driver.set_script_timeout(PATIENCE)
        driver.execute_cdp_cmd("Emulation.setDeviceMetricsOverride",
                               dict(width=1280, height=800, deviceScaleFactor=1, mobile=False))
        driver.get(address)
        yield driver


@pytest.fixture
def module(browser):
    return Page(browser)


@pytest.fixture
def page(browser, address):
    """Newly loaded, with the sample. Whatever it then logs fails the test."""
    browser.get(address)
    page = Page(browser)
    page.settle()
    yield page
    assert browser.get_log("browser") == []


@pytest.fixture
def small(page, code):
    """With a small file, pixel for pixel."""
    page.drop(code)
    page.zoom(1)
    return page


# ---- The module ----

def test_the_decoder_is_small(address):
    assert len(gzip.compress((BUILD / "page/fractile.wasm").read_bytes())) <= 150_000


def test_every_file_gives_the_commands_pixels(module, any_code):
    assert_same(module.decode(any_code), to_rgba(command_decode(any_code)))


@pytest.mark.parametrize("settings, options", [
    (dict(scale=2, iterations=2, start="noise"), "--scale 2 --iterations 2 --start noise"),
    (dict(scale=0.3, filter=False), "--scale 0.3 --filter off"),
    (dict(width=150), "--size 150x"),
])
def test_settings_are_the_commands_options(module, code, settings, options):
    assert_same(module.decode(code, **settings), to_rgba(command_decode(code, *options.split())))


@pytest.mark.parametrize("settings, words", [
    (dict(scale=17), "scale"), (dict(start="white"), "start"), (dict(iterations=1.5), "whole"),
])
def test_wrong_settings(module, code, settings, words):
    assert re.match(f"FractileError: .*{words}", module.decode(code, **settings))


# ---- The page ----

def test_the_sample_shows_the_commands_pixels(page, address):
    page.zoom(1)
    assert_same(page.pixels(), to_rgba(command_decode((BUILD / "page/coffee.fic").read_bytes())))
    fetched = page.browser.execute_script(
        "return performance.getEntriesByType('resource').map((entry) => entry.name)")
    assert fetched and all(url.startswith(address) for url in fetched)


def test_a_picked_file_of_the_released_format(page):
    path = ROOT / "tests/codec/golden/v1/colour.fic"
    page["file"].send_keys(str(path))
    page.wait(lambda: page["name"].text == path.name)
    page.zoom(1)
    assert_same(page.pixels(), to_rgba(command_decode(path.read_bytes())))


def test_dragging_the_slider_shows_each_iterate(small, code):
    small.settle()
    cells = small["strip"].find_elements("tag name", "li")
    held = cells[-1]
    for iteration in 2, 0, 1, len(cells) - 1:
        ActionChains(small.browser, 0).drag_and_drop(held, cells[iteration]).perform()
        held = cells[iteration]
        assert_same(small.pixels(), to_rgba(command_decode(code, "--iterations", iteration)))


def test_the_start_picture(small, code, tmp_path):
    own = tmp_path / "own.png"
    Image.fromarray(photo()[::-5, ::5]).save(own)
    small.seek(1)
    for button, start in [("black", "black"), ("noise", "noise"), ("own", own),
                          ("cat", ROOT / "samples/chelsea.png")]:
        small["start-file"].send_keys(str(own)) if button == "own" else small[button].click()
        small.wait(lambda: small[button].get_attribute("aria-pressed") == "true")
        assert_same(small.pixels(),
                    to_rgba(command_decode(code, "--iterations", 1, "--start", start)))


def test_a_new_start_plays_to_the_end(small, code):
    small["noise"].click()
    small.wait(lambda: small["play"].get_attribute("aria-pressed") == "true")
    small.wait(lambda: small["play"].get_attribute("aria-pressed") == "false")
    assert_same(small.pixels(), to_rgba(command_decode(code, "--start", "noise")))


def test_zooming_runs_the_maps_on_a_finer_grid(small, code):
    small.zoom(4)
    drawn = to_rgba(command_decode(code, "--scale", 4))
    assert_same(small.pixels(), drawn)
    small["compare"].click()
    plain = to_rgba(command_decode(code, "--iterations", small["slider"].get_attribute("value")))
    half = 2 * WIDTH
    assert_same(small.pixels()[:, half:], drawn[:, half:])
    assert_same(small.pixels()[:, :half], plain.repeat(4, 0).repeat(4, 1)[:, :half])
    small["compare"].click()
    small["outline"].click()
    assert (small.pixels() != drawn).any()


def test_a_large_decode_can_be_left_at_once(page):
    page.zoom(8)
    page.wait(lambda: page["status"].text.startswith("Drawing at 8×"))
    page.zoom(1)
    assert page.pixels().shape == photo().shape[:2] + (4,)


def test_a_large_picture_goes_backwards_too(page):
    """Its iterates are too large to be kept."""
    data = command_encode(np.tile(picture(1), (8, 8)), "--effort", 1, "-q", 20)
    page.drop(data)
    page.zoom(4)
    page.settle()
    page.seek(1)
    shown, whole = page.pixels(), to_rgba(command_decode(data, "--scale", 4, "--iterations", 1))
    height, width, _ = shown.shape
    top, left = (32 * HEIGHT - height) // 2, (32 * WIDTH - width) // 2
    assert_same(shown, whole[top:top + height, left:left + width])


def test_a_damaged_file_is_named_and_changes_nothing(small, code):
    for data, cause in (flipped(code), "damaged"), (code[:-9], "cut"), (b"", "empty"):
        small.drop(data, "broken.fic")
        assert small["error-name"].text == "broken.fic" and cause in small["error-cause"].text
        assert_same(small.pixels(), to_rgba(command_decode(code)))
    small["sample"].click()
    small.settle()
    assert not small["error"].is_displayed()


def test_markup_in_a_name_stays_text(page, code):
    name = "<b>bold</b> &amp; <img src=x>.fic"
    for data, place in (code, "name"), (code[:-1], "error-name"):
        page.drop(data, name)
        assert page[place].text == name and not page[place].find_elements("css selector", "*")


def test_the_manuals_screenshot(page):
    page.seek(1)
    page["cat"].click()
    page.wait(lambda: page["cat"].get_attribute("aria-pressed") == "true")
    page["slider"].send_keys(Keys.END)
    page.zoom(4)
    page["compare"].click()
    page.settle()
    assert page["status"].text == "Drawn by the maps at 4×"
    assert page.browser.execute_script("return document.body.scrollHeight <= innerHeight")
    screenshot = Image.open(io.BytesIO(page.browser.get_screenshot_as_png()))
    screenshot.convert("RGB").save(BUILD / "page.jpg", quality=90, subsampling=0)
