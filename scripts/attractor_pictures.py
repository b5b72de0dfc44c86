"""Draws the pictures of docs/attractors.md. Start it with scripts/pictures."""
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
from PIL import Image

from bench.commands import FRACTILE, run
from bench.pictures import load, staged
from pictures import sheet


def rendered(system: Path, side: int, *flags: str) -> Image.Image:
    with TemporaryDirectory() as folder:
        drawn = Path(folder) / "drawn.png"
        run([FRACTILE, "render", system, "-o", drawn, "--size", f"{2 * side}x{2 * side}", *flags])
        return load(drawn).reduce(2)


def methods(samples: Path) -> Image.Image:
    choices = [("fern", "chaos"), ("twin-dragon", "deterministic"), ("gasket", "escape")]
    return sheet([[(f"{name}.ifs, {method}",
                    rendered(samples / f"{name}.ifs", 268, "--method", method))
                   for name, method in choices]])


def steps(samples: Path) -> Image.Image:
    return sheet([[(f"--iterations {count}",
                    rendered(samples / "tree.ifs", 159, "--iterations", str(count)))
                   for count in (0, 1, 2, 3, 6)]])


def fitted(samples: Path) -> Image.Image:
    """Each shape, and the attractor of the maps that were found for it."""
    panels = []
    with TemporaryDirectory() as folder:
        fern = Path(folder) / "fern.png"
        run([FRACTILE, "render", samples / "fern.ifs", "-o", fern, "--size", "256x256",
             "--method", "deterministic"])
        for shape, maps in (fern, 4), (samples / "leaf.png", 8):
            system = Path(folder) / f"{shape.stem}.ifs"
            run([FRACTILE, "fit", shape, "--maps", str(maps), "-o", system])
            panels += [(shape.name, load(shape).convert("RGB").resize((200, 200))),
                       (f"--maps {maps}", rendered(system, 200, "--method", "deterministic"))]
    return sheet([panels])


def denoised(samples: Path) -> Image.Image:
    original = load(samples / "chelsea.png").crop((100, 50, 368, 250))
    values = np.random.default_rng(1).normal(np.asarray(original), 25)
    noisy = Image.fromarray(values.round().clip(0, 255).astype(np.uint8))
    with staged(noisy) as source:
        run([FRACTILE, "denoise", source.png, "-o", source.folder / "clean.png"])
        clean = load(source.folder / "clean.png")
    return sheet([[("noise of sigma 25", noisy), ("denoised", clean)]])


def main() -> None:
    samples, output = map(Path, sys.argv[1:])
    for draw in methods, steps, fitted, denoised:
        path = output / f"attractors-{draw.__name__}.png"
        draw(samples).save(path, optimize=True)
        print(path)
    plot = output / "attractors-errors.svg"
    run([FRACTILE, "analyze", samples / "chelsea.png", "--case", "all", "--plot", plot, "--force"])
    print(plot)
    plot = output / "attractors-signal.svg"
    run([FRACTILE, "fit", samples / "sine.csv", "--maps", "4", "--local", "--plot", plot,
         "--force"])
    print(plot)


if __name__ == "__main__":
    main()
