"""The gdk-pixbuf loader, in the real thumbnailer and library, on a desktop of the tests' own.

PIXBUF_LOADER names the module, and QUERY_LOADERS the program that lists it.
"""
import base64
import configparser
import importlib.util
import os
import shutil
import struct
import subprocess
import zlib

import numpy as np
import pytest
from PIL import Image

from reference import (HEIGHT, ROOT, WIDTH, assert_same, command, command_decode, command_encode,
                       flipped, picture, to_rgba)

SOURCES = ROOT / "src/bindings/pixbuf"
ORIENTATION = 274


def missing(tool):
    (pytest.fail if os.environ.get("CI") else pytest.skip)(f"there is no {tool}")


@pytest.fixture(scope="module", autouse=True)
def desktop(tmp_path_factory):
    """Knows the MIME type and the loader."""
    share = tmp_path_factory.mktemp("share")
    (share / "mime/packages").mkdir(parents=True)
    shutil.copy(SOURCES / "fractile.xml", share / "mime/packages")
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("XDG_DATA_HOME", str(share))
        patch.setenv("GDK_PIXBUF_MODULE_FILE", str(share / "loaders.cache"))
        patch.setenv("G_DEBUG", "fatal-criticals")
        subprocess.run(["update-mime-database", share / "mime"], check=True)
        subprocess.run([os.environ["QUERY_LOADERS"], "--update-cache", os.environ["PIXBUF_LOADER"]],
                       check=True)
        yield


@pytest.fixture(scope="module")
def gi(desktop):
    if not importlib.util.find_spec("gi"):
        missing("PyGObject")
    import gi
    gi.require_version("GdkPixbuf", "2.0")
    from gi.repository import GdkPixbuf, Gio, GLib  # noqa: F401
    return gi.repository


@pytest.fixture
def write(tmp_path):
    def write(data, name="a picture.fic"):
        (tmp_path / name).write_bytes(data)
        return tmp_path / name
    return write


def run_thumbnailer(path, size):
    """As a file manager would, by the entry."""
    if not shutil.which("gdk-pixbuf-thumbnailer"):
        missing("gdk-pixbuf-thumbnailer")
    entry = configparser.ConfigParser(interpolation=None)
    entry.read(SOURCES / "fractile.thumbnailer")
    output = path.with_name("thumbnail.png")
    fields = {"%s": str(size), "%u": path.as_uri(), "%o": output}
    words = [fields.get(word, word) for word in entry["Thumbnailer Entry"]["Exec"].split()]
    return subprocess.run(words, capture_output=True, text=True), output


def thumbnail(path, size):
    result, output = run_thumbnailer(path, size)
    assert (result.returncode, result.stderr) == (0, "")
    with Image.open(output) as image:
        return np.asarray(image.convert("RGBA"))


def pixels_of(pixbuf):
    shape = pixbuf.get_height(), pixbuf.get_width(), pixbuf.get_n_channels()
    strides = pixbuf.get_rowstride(), pixbuf.get_n_channels(), 1
    return np.ndarray(shape, np.uint8, pixbuf.get_pixels(), strides=strides)


def with_metadata(write, **metadata):
    png = write(b"", "source.png")
    Image.fromarray(picture()).save(png, **metadata)
    return command("encode", "--quiet", png, "-o", "-")


def test_every_file_gives_the_commands_pixels(any_code, write):
    expected = to_rgba(command_decode(any_code))
    assert_same(thumbnail(write(any_code), max(expected.shape[:2])), expected)


@pytest.mark.parametrize("size", [64, 32, 4])
def test_a_thumbnail_is_decoded_at_its_own_size(code, write, size):
    pixels = thumbnail(write(code), size)
    assert pixels.shape[1] == size
    assert_same(pixels, to_rgba(command_decode(code, "--size", f"{size}x{pixels.shape[0]}")))


def test_a_thumbnail_is_upright(write):
    exif = Image.Exif()
    exif[ORIENTATION] = 6
    data = with_metadata(write, exif=exif)
    assert_same(thumbnail(write(data), WIDTH), np.rot90(to_rgba(command_decode(data)), -1))


@pytest.mark.parametrize("exif, orientation", [
    (b"II*\0" + struct.pack("<IHHHIHH", 8, 1, ORIENTATION, 3, 1, 3, 0), "3"),
    (b"II*\0" + struct.pack("<IHHHIHH", 8, 1, ORIENTATION, 3, 1, 9, 0), None),
    (b"MM\0*" + struct.pack(">IH", 8, 65535), None),
    (b"MM\0*" + struct.pack(">IH", 2**32 - 1, 1), None),
], ids=["little-endian", "unknown", "cut", "astray"])
def test_the_orientation_is_read_with_care(gi, write, exif, orientation):
    path = write(with_metadata(write, exif=exif))
    assert gi.GdkPixbuf.Pixbuf.new_from_file(str(path)).get_option("orientation") == orientation


def test_viewers_get_the_profile(gi, write):
    with Image.open(ROOT / "samples/chelsea.png") as image:
        profile = image.info["icc_profile"]
    path = write(with_metadata(write, icc_profile=profile))
    option = gi.GdkPixbuf.Pixbuf.new_from_file(str(path)).get_option("icc-profile")
    assert base64.b64decode(option) == profile


def test_a_damaged_file_is_an_error(code, write):
    for data in code[:5], code[:100], code[:-1], flipped(code):
        result, output = run_thumbnailer(write(data), 64)
        assert result.returncode == 1 and "damaged" in result.stderr and not output.exists()


def test_damage_behind_a_right_checksum_is_a_picture_or_an_error(gi, code, write):
    refused = 0
    for at in range(4, len(code) - 4, 3):
        body = code[:at] + bytes([code[at] ^ 0x55]) + code[at + 1:-4]
        path = write(body + struct.pack("<I", zlib.crc32(body)))
        try:
            assert gi.GdkPixbuf.Pixbuf.new_from_file_at_size(str(path), 32, 32).get_width() <= 32
        except gi.GLib.Error:
            refused += 1
    assert refused > 0


@pytest.mark.parametrize("pixels", [picture(4), picture(1)[:1, :1]], ids=["alpha", "tiny"])
def test_a_file_may_come_byte_by_byte(gi, pixels):
    data = command_encode(pixels)
    loader = gi.GdkPixbuf.PixbufLoader.new_with_mime_type("image/x-fractile")
    for byte in data:
        loader.write(bytes([byte]))
    loader.close()
    assert_same(to_rgba(pixels_of(loader.get_pixbuf())), to_rgba(command_decode(data)))


def test_enlarging_runs_the_maps_as_far_as_they_go(gi, code, write):
    at_scale = gi.GdkPixbuf.Pixbuf.new_from_file_at_scale
    assert_same(pixels_of(at_scale(str(write(code)), 2 * WIDTH, -1, True)),
                command_decode(code, "--scale", 2))
    assert at_scale(str(write(code)), 20 * WIDTH, 10, False).get_width() == 20 * WIDTH


def test_the_first_bytes_give_the_size(gi, code, write):
    found, width, height = gi.GdkPixbuf.Pixbuf.get_file_info(str(write(code[:64])))
    assert (found.get_name(), width, height) == ("fractile", WIDTH, HEIGHT)


def test_the_type_is_known_by_name_and_by_content(gi, code):
    for name, data in ("a.fic", None), (None, code):
        assert gi.Gio.content_type_guess(name, data)[0] == "image/x-fractile"


@pytest.mark.parametrize("destdir, place, calls", [
    ("", "searched", ["update-mime-database MIME", "query --update-cache"]),
    ("", "elsewhere", ["update-mime-database MIME"]),
    ("stage", "searched", []),
])
def test_installing_updates_the_caches_that_it_should(write, tmp_path, destdir, place, calls):
    log = write(b"", "log")
    for name in "update-mime-database", "query":
        write(f'#!/bin/sh\necho {name} "$@" >>log; exit 1'.encode(), name).chmod(0o755)
    subprocess.run([SOURCES / "register.sh", "MIME", "query", place], cwd=tmp_path, check=True,
                   env={"PATH": str(tmp_path), "DESTDIR": destdir})
    assert log.read_text().splitlines() == calls
