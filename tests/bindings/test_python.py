"""The package `fractile`, against the command."""
import json
import multiprocessing
import os
import pickle
import signal
import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

import fractile
from reference import (HEIGHT, WIDTH, assert_same, command, command_decode, command_encode, flipped,
                       photo, picture, to_pam)

ENDLESS = 1_000_000  # iterations


# ---- Encoding ----

@pytest.mark.parametrize("depth", [8, 16])
@pytest.mark.parametrize("channels", [1, 2, 3, 4])
def test_every_layout_gives_the_commands_bytes(channels, depth):
    pixels = picture(channels, depth)
    assert fractile.encode(pixels) == command_encode(pixels)


@pytest.mark.parametrize("settings, options", [
    (dict(quality=30), "-q 30"),
    (dict(bpp=0.5), "--bpp 0.5"),
    (dict(size=900), "--target-size 900"),
    (dict(psnr=30), "--psnr 30"),
    (dict(score=50), "--score 50"),
    (dict(effort=1), "--effort 1"),
    (dict(tune="psnr"), "--tune psnr"),
    (dict(model="projected", effort=1), "--model projected --effort 1"),
    (dict(chroma="420", quality=95), "--chroma 420 -q 95"),
    (dict(chroma="444", quality=20), "--chroma 444 -q 20"),
    (dict(residual=True), "--residual"),
    (dict(pool="whole"), "--pool whole"),
    (dict(isometries=1), "--isometries 1"),
    (dict(no_maps=True), "--no-maps"),
    (dict(classic=True, block=4, domain_step=8), "--classic --block 4 --domain-step 8"),
    (dict(device="cpu", simd="scalar", threads=1), ""),
])
def test_settings_are_the_commands_options(settings, options):
    assert fractile.encode(picture(), **settings) == command_encode(picture(), *options.split())


def test_hidden_colours_are_kept_on_request():
    pixels = picture(4)
    pixels[:, :50, 3] = 0
    kept = fractile.encode(pixels, keep_hidden=True)
    assert kept == command_encode(pixels, "--keep-hidden") != fractile.encode(pixels)


@pytest.mark.parametrize("view", [
    lambda pixels: pixels[::-1, ::-2, ::-1],
    lambda pixels: pixels.transpose(1, 0, 2),
    lambda pixels: pixels[5:40, 7:60, 1],
    lambda pixels: pixels[:1, :1],
    lambda pixels: np.asfortranarray(pixels),
    lambda pixels: np.broadcast_to(pixels[0], pixels.shape),
    lambda pixels: pixels.astype(">u2"),
    lambda pixels: np.frombuffer(b"\0" + pixels.tobytes(), "u2", offset=1).reshape(pixels.shape),
], ids="reversed transposed cropped pixel fortran broadcast swapped unaligned".split())
def test_any_strides(view):
    pixels = view(picture(3, 16))
    assert fractile.encode(pixels, effort=1) == command_encode(pixels, "--effort", 1)


def test_metadata_comes_back_and_can_be_carried_over():
    plain = dict(profile=bytes(range(256)) * 4, exif=b"MM\0*\0\0\0\x08" + bytes(200),
                 xmp="<x>é</x>".encode(), iptc=b"\x1c\x02\x05\x00\x01A")
    facts = fractile.info(fractile.encode(picture(), metadata=[("note", b"kept")], **plain))
    assert {kind: getattr(facts, kind) for kind in plain} == plain
    assert ("note", b"kept") in facts.metadata
    assert fractile.info(fractile.encode(picture(), metadata=facts.metadata)) == facts


def test_a_damaged_profile_is_only_a_warning():
    data = fractile.encode(picture(), metadata=[("iCCP", b"name\0\0not deflated")])
    with pytest.warns(RuntimeWarning, match="profile"):
        assert fractile.info(data).profile is None


# ---- Decoding ----

def test_every_file_gives_the_commands_pixels(any_code):
    assert_same(fractile.decode(any_code), command_decode(any_code))


@pytest.mark.parametrize("settings, options", [
    (dict(iterations=3, scale=2), "--iterations 3 --scale 2"),
    (dict(iterations=0, start="noise"), "--iterations 0 --start noise"),
    (dict(iterations=1, start="black"), "--iterations 1 --start black"),
    (dict(scale=0.3), "--scale 0.3"),
    (dict(size=(40, 90)), "--size 40x90"),
    (dict(size=(None, 30)), "--size x30"),
    (dict(filter=False), "--filter off"),
])
def test_decode_settings_are_the_commands_options(code, settings, options):
    assert_same(fractile.decode(code, **settings), command_decode(code, *options.split()))


def test_a_picture_as_the_start(code, tmp_path):
    start = photo()[::-9, ::9]
    (tmp_path / "start.pam").write_bytes(to_pam(start))
    assert_same(fractile.decode(code, iterations=1, start=start),
                command_decode(code, "--iterations", 1, "--start", tmp_path / "start.pam"))


def test_iterates_lead_to_the_decode(code):
    steps = list(fractile.iterates(bytearray(code), start="noise", scale=2))
    assert [step.iteration for step in steps] == list(range(len(steps)))
    for step in steps:
        assert_same(step.image,
                    fractile.decode(code, start="noise", scale=2, iterations=step.iteration))
    assert_same(steps[-1].image, fractile.decode(code, start="noise", scale=2))
    assert steps[0].change == 0 <= steps[-1].change < steps[1].change
    assert len(list(fractile.iterates(code, iterations=40))) == 41


def test_a_view_keeps_the_pixels_and_can_write_them(code):
    view = fractile.decode(memoryview(code))[10:]
    fractile.decode(code, iterations=0)  # would take the memory if it were free
    view += 1
    assert_same(view, command_decode(code)[10:] + 1)


# ---- Describing ----

def test_info_agrees_with_the_command(any_code):
    facts = fractile.info(any_code, inspect=True)
    expected = json.loads(command("info", "--json", "-", stdin=any_code))
    for key in "version width height channels depth model chroma classic residual".split():
        assert getattr(facts, key) == expected[key]
    assert (facts.iterations, len(facts.leaves)) == (expected["iterations"], expected["leaves"])
    assert sum(facts.bits.values()) == pytest.approx(8 * len(any_code))


def test_the_first_bytes_give_the_layout(code):
    assert fractile.probe(code[:64]) == (WIDTH, HEIGHT, 3, 8)
    with pytest.raises(fractile.DamagedError):
        fractile.probe(code[:5])


def test_leaves_cover_the_picture_once(code):
    covered = np.zeros((HEIGHT, WIDTH))
    for leaf in fractile.info(code, inspect=True).leaves:
        covered[leaf.y:leaf.y + leaf.height, leaf.x:leaf.x + leaf.width] += leaf.plane == 0
    assert (covered == 1).all()


def test_compare_agrees_with_the_command(code, tmp_path):
    (tmp_path / "original.pam").write_bytes(to_pam(picture()))
    expected = json.loads(command("compare", "--json", tmp_path / "original.pam", "-", stdin=code))
    for key, value in fractile.compare(picture(), fractile.decode(code))._asdict().items():
        assert value == pytest.approx(expected[key], rel=1e-3)


def test_devices_are_the_commands_and_agree(code):
    expected = [json.loads(line)["device"] for line in command("devices", "--json").splitlines()]
    assert [device.device for device in fractile.devices()] == expected
    for device in fractile.devices():
        if not device.unusable:
            assert_same(fractile.decode(code, device=device.device), command_decode(code))


def test_version():
    assert fractile.__version__ in command("--version").decode().split()


# ---- Errors ----

@pytest.mark.parametrize("settings, error, words", [
    (dict(quality=101), fractile.ArgumentError, "quality must be from 0 to 100"),
    (dict(quality=50, bpp=1), ValueError, "not quality and bpp"),
    (dict(tune="eye"), ValueError, "'perceptual'"),
    (dict(block=4), ValueError, "classic"),
    (dict(classic=True, quality=50), ValueError, "no target"),
    (dict(metadata=[("toolong", b"")]), ValueError, "four letters"),
    (dict(threads=-1), ValueError, "from 0 to 1024"),
    (dict(effort=2.5), TypeError, "integer"),
    (dict(qualty=50), TypeError, "qualty"),
    (dict(size=5), fractile.TargetError, "bytes"),
    (dict(max_pixels=100), fractile.LimitError, f"{WIDTH}x{HEIGHT} is over the limit"),
    (dict(device="opencl:999"), fractile.DeviceError, "(?i)opencl"),
])
def test_wrong_encode_settings(settings, error, words):
    with pytest.raises(error, match=words):
        fractile.encode(picture(), **settings)


@pytest.mark.parametrize("image, words", [
    (np.zeros((8, 8)), "not float64"),
    (np.zeros((8, 8), np.int16), "not int16"),
    (np.zeros((3, 8, 8), np.uint8), "1 to 4 channels"),
    (np.zeros(8, np.uint8), "shape"),
    (np.zeros((0, 8), np.uint8), "pixels"),
])
def test_wrong_images(image, words):
    with pytest.raises(fractile.ArgumentError, match=words):
        fractile.encode(image)


@pytest.mark.parametrize("function", [fractile.decode, fractile.iterates])
@pytest.mark.parametrize("settings", [
    dict(iterations=-1), dict(scale=17), dict(size=(0, 5)), dict(max_work=0),
    dict(size=(5, 5), scale=2), dict(start="white"),
])
def test_wrong_decode_settings(code, function, settings):
    with pytest.raises(fractile.ArgumentError):
        function(code, **settings)


@pytest.mark.parametrize("limit", ["max_pixels", "max_memory", "max_work"])
def test_limits(code, limit):
    with pytest.raises(fractile.LimitError):
        fractile.decode(code, **{limit: 1000})
    assert_same(fractile.decode(code, **{limit: 1 << 40}), fractile.decode(code))


@pytest.mark.parametrize("function", [fractile.decode, fractile.iterates, fractile.info])
def test_damage(code, function):
    for data in b"", b"not a picture", code[:-1], flipped(code):
        with pytest.raises(fractile.DamagedError) as caught:
            function(data)
        assert str(pickle.loads(pickle.dumps(caught.value))) == str(caught.value) != ""


def test_calls_keep_no_references_even_when_they_fail(code):
    data, pixels = bytearray(code), picture()
    before = sys.getrefcount(data), sys.getrefcount(pixels)
    fractile.decode(data, start=pixels)
    next(fractile.iterates(data, start=pixels))
    with pytest.raises(TypeError):
        fractile.encode(pixels, effort="high")
    with pytest.raises(ValueError):
        fractile.decode(data, start=pixels, scale=99)
    assert (sys.getrefcount(data), sys.getrefcount(pixels)) == before


# ---- Threads, processes and signals ----

def test_progress_rises_to_one():
    shares = []
    fractile.encode(picture(), progress=shares.append)
    assert shares == sorted(shares) and shares[0] >= 0 and shares[-1] == 1


def test_an_exception_in_progress_cancels():
    with pytest.raises(ZeroDivisionError):
        fractile.encode(picture(), progress=lambda done: 1 / 0)


def test_another_thread_runs_during_a_call_and_ctrl_c_ends_it(code):
    """No Python code runs in the call's own thread, so only the library can let either happen."""
    shares = []

    def interrupt():
        while not shares:
            os.sched_yield()
        os.kill(os.getpid(), signal.SIGINT)

    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    threading.Thread(target=interrupt, daemon=True).start()
    with pytest.raises(KeyboardInterrupt):
        fractile.decode(code, iterations=ENDLESS, scale=8, progress=shares.append)
    signal.signal(signal.SIGINT, previous)
    assert shares[-1] < 1


def test_a_thread_pool():
    pictures = [picture()[top:] for top in range(8)]
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(fractile.encode, pictures)) == list(map(fractile.encode, pictures))


@pytest.mark.parametrize("method", ["fork", "spawn"])
def test_a_process_pool(method, code):
    expected = fractile.decode(code, threads=2)
    with multiprocessing.get_context(method).Pool(2) as pool:
        for pixels in pool.map(fractile.decode, [code] * 3):
            assert_same(pixels, expected)
        with pytest.raises(fractile.DamagedError):
            pool.apply(fractile.decode, [code[:-1]])
