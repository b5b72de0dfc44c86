"""The plug-in `fractile.pillow`."""
import io
import pickle
from unittest import mock

import numpy as np
import pytest
from PIL import Image, ImageCms, ImageOps, UnidentifiedImageError

import fractile
import fractile.pillow
from reference import (HEIGHT, WIDTH, assert_same, command, command_decode, command_encode, flipped,
                       picture, to_8_bits)

PROFILE = ImageCms.ImageCmsProfile(ImageCms.createProfile("sRGB")).tobytes()
MAKE, STRIP_OFFSETS, ORIENTATION = 271, 273, 274


def opened(data):
    return Image.open(io.BytesIO(data))


def saved(image, format="FIC", **options):
    file = io.BytesIO()
    image.save(file, format, **options)
    return file.getvalue()


def exif_of(tags):
    exif = Image.Exif()
    exif.update(tags)
    return exif


def test_every_file_gives_the_commands_pixels(any_code):
    expected = command_decode(any_code)
    assert_same(np.asarray(opened(any_code)),
                expected if expected.ndim == 2 else to_8_bits(expected))


def test_files_by_name(tmp_path):
    Image.fromarray(picture()).save(tmp_path / "a.fic", quality=80, optimize=True, threads=1)
    assert (tmp_path / "a.fic").read_bytes() == command_encode(picture(), "-q", 80)
    with Image.open(tmp_path / "a.fic") as image:
        assert (image.format, image.get_format_mimetype()) == ("FIC", "image/x-fractile")
        assert image.copy().size == (WIDTH, HEIGHT)


def test_opening_reads_only_the_header(code):
    file = mock.Mock(wraps=io.BytesIO(code), spec=["read", "seek", "tell"])
    assert Image.open(file).size == (WIDTH, HEIGHT)
    assert all(call.args and 0 <= call.args[0] <= 64 for call in file.read.call_args_list)
    assert file.tell() == 64 < len(code)


def test_metadata_outlives_the_file(tmp_path):
    path = tmp_path / "a.fic"
    Image.fromarray(picture()).save(path, icc_profile=PROFILE)
    with Image.open(path) as closed, Image.open(path) as loaded:
        loaded.load()
    assert closed.info == {"icc_profile": PROFILE}
    path.unlink()
    for image in loaded, loaded.copy(), pickle.loads(pickle.dumps(loaded)):
        assert image.info == {"icc_profile": PROFILE}


def test_opening_decodes_nothing(code):
    with mock.patch("fractile.pillow.decode", wraps=fractile.decode) as decode:
        image = opened(code)
        assert (image.size, image.mode, decode.call_count) == ((WIDTH, HEIGHT), "RGB", 0)
        image.load()
        image.load()
        assert decode.call_count == 1


@pytest.mark.parametrize("size, scale", [((5, 5), 1 / 8), ((25, 5), 1 / 4), ((26, 5), 1 / 2),
                                         ((5, 60), 1)])
def test_a_draft_is_decoded_small(code, size, scale):
    image = opened(code)
    assert image.draft(None, size) == ("RGB", (0, 0, WIDTH * scale, HEIGHT * scale))
    assert_same(np.asarray(image), command_decode(code, "--scale", scale))
    assert image.draft(None, (1, 1)) is None


def test_a_thumbnail_uses_a_draft(code):
    with mock.patch("fractile.pillow.decode", wraps=fractile.decode) as decode:
        image = opened(code)
        image.thumbnail((8, 8))
    assert (image.size, decode.call_args.kwargs["scale"]) == ((8, 5), 1 / 4)


@pytest.mark.parametrize("channels, depth", [(1, 8), (2, 8), (3, 8), (4, 8), (1, 16)])
def test_saving_gives_the_commands_bytes(channels, depth):
    pixels = picture(channels, depth)
    assert saved(Image.fromarray(pixels)) == command_encode(pixels)


@pytest.mark.parametrize("mode, becomes", [("1", "L"), ("P", "RGB"), ("PA", "RGBA"),
                                           ("CMYK", "RGB"), ("YCbCr", "RGB"), ("I", "I;16")])
def test_other_modes_are_converted(mode, becomes):
    image = Image.fromarray(picture()).convert("P" if mode == "PA" else mode).convert(mode)
    result = opened(saved(image, psnr=35))
    assert result.mode == becomes
    expected = np.asarray(image, np.uint16) if mode == "I" else image.convert(becomes)
    assert fractile.compare(expected, result).psnr >= 35


def test_a_palettes_transparency_becomes_alpha():
    translucent = Image.fromarray(picture(4)).quantize()
    for image in translucent, opened(saved(translucent, "PNG")):
        assert_same(np.asarray(opened(saved(image)))[:, :, 3],
                    np.asarray(image.convert("RGBA"))[:, :, 3])


@pytest.mark.parametrize("mode, value", [("F", 0.5), ("I", -1), ("I", 65536)])
def test_values_that_do_not_fit_are_refused(mode, value):
    with pytest.raises(ValueError, match=f"mode {mode}"):
        saved(Image.new(mode, (8, 8), value))


@pytest.mark.parametrize("format", ["TIFF", "WEBP", "PNG", "JPEG"])
def test_conversion_keeps_the_profile_and_exif(format):
    source = saved(Image.fromarray(picture()), format, icc_profile=PROFILE,
                   exif=exif_of({MAKE: "Maker"}))
    data = saved(opened(source))
    for image in opened(data), opened(command("decode", "--quiet", "-", stdin=data)):
        assert image.info["icc_profile"] == PROFILE
        assert image.getexif()[MAKE] == "Maker" and STRIP_OFFSETS not in image.getexif()


@pytest.mark.parametrize("format", ["TIFF", "JPEG"])
def test_conversion_turns_a_picture_once(format):
    source = saved(Image.fromarray(picture()), format, exif=exif_of({ORIENTATION: 6}))
    assert ImageOps.exif_transpose(opened(saved(opened(source)))).size == (HEIGHT, WIDTH)


def test_a_tiff_has_a_resolution_only_if_it_states_one():
    image = Image.fromarray(picture())
    assert "dpi" not in opened(saved(opened(saved(image, "TIFF")))).info
    stated = opened(saved(opened(saved(image, "TIFF", dpi=(300, 300)))))
    assert stated.info["dpi"] == pytest.approx((300, 300), abs=0.02)


def test_metadata_can_be_given_and_dropped():
    image = opened(saved(Image.fromarray(picture()), icc_profile=PROFILE, xmp=b"<x/>",
                         exif=exif_of({MAKE: "Maker"}), dpi=(300, 150)))
    assert image.info["dpi"] == pytest.approx((300, 150), abs=0.02)
    assert (image.info["xmp"], image.getexif()[MAKE]) == (b"<x/>", "Maker")
    assert opened(saved(image)).info == image.info
    assert opened(saved(image, icc_profile=None, exif=b"", xmp=None, dpi=None)).info == {}


def test_damage_is_an_os_error(code):
    assert opened(code[:64]).size == (WIDTH, HEIGHT)
    for data in code[:6], code[:-1], flipped(code):
        with pytest.raises(OSError):
            opened(data).load()
    with pytest.raises(UnidentifiedImageError):
        opened(b"no picture of any kind")
