"""The plot of the codecs' mean curves."""
from collections.abc import Mapping, Sequence
from io import BytesIO
from itertools import cycle
from pathlib import Path
from typing import Any

from matplotlib.figure import Figure
from matplotlib.ticker import FormatStrFormatter
from PIL import Image

from .codecs import RIVALS, Curve

OUR_COLOURS = ["#d55e00", "#e69f00", "#8c2d04", "#0072b2", "#08306b", "#56b4e9", "#cc79a7"]
RIVAL_STYLES = [("#999999", ":"), ("#333333", ":"), ("#009e73", "--"), ("#7b3294", "--")]


def styles(names: Sequence[str]) -> dict[str, dict[str, Any]]:
    ours = {name: {"color": colour, "marker": "o", "markersize": 3}
            for name, colour in zip(names, cycle(OUR_COLOURS))}
    rivals = {name: {"color": colour, "linestyle": dashes}
              for name, (colour, dashes) in zip(RIVALS, RIVAL_STYLES)}
    return ours | rivals


def tidy(axes: Any, title: str, rates: Sequence[float]) -> None:
    axes.set(xscale="log", xlabel="bits a pixel")
    axes.set_title(title, loc="left", fontsize=10)
    axes.set_xticks(rates, [f"{rate:g}" for rate in rates])
    axes.minorticks_off()
    axes.yaxis.set_major_formatter(FormatStrFormatter("%g"))
    axes.grid(color="#e8e8e8")
    axes.spines[["top", "right"]].set_visible(False)


def draw(means: Mapping[str, Curve], rates: Sequence[float], path: Path) -> None:
    """Quality is drawn as the gain on JPEG 2000, or the curves would lie on top of each other."""
    figure = Figure(figsize=(10, 4.2), dpi=96)
    psnr, ssim, time = figure.subplots(1, 3)
    style, base = styles(list(means)), means["JPEG 2000"]
    for name, curve in means.items():
        bpp = rates[:len(curve)]
        psnr.plot(bpp, [a.psnr - b.psnr for a, b in zip(curve, base)], label=name, **style[name])
        ssim.plot(bpp, [a.ssim - b.ssim for a, b in zip(curve, base)], **style[name])
        time.plot(bpp, [point.encode_seconds for point in curve], **style[name])
    time.set_yscale("log")
    tidy(psnr, "PSNR over JPEG 2000's, dB", rates)
    tidy(ssim, "SSIM over JPEG 2000's", rates)
    tidy(time, "Seconds to encode a picture", rates)
    figure.legend(loc="lower center", ncol=4, frameon=False, fontsize=9)
    figure.tight_layout(rect=(0, 0.15, 1, 1))

    drawn = BytesIO()
    figure.savefig(drawn, format="png")
    Image.open(drawn).convert("RGB").quantize().save(path)
