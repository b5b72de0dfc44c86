"""Draws the README's pictures. Start it with scripts/pictures."""
import sys
from collections.abc import Sequence
from pathlib import Path

from PIL import Image, ImageDraw, ImageFont

from bench.codecs import Trip, avif, fic, webp
from bench.commands import FRACTILE, run
from bench.pictures import load, staged
from bench.size import ssimulacra2

Panel = tuple[str, Image.Image]  # a caption, and the picture over it

FONT = ImageFont.truetype("DejaVuSans.ttf", 12)
GAP = 4
CAPTION_HEIGHT = 22


def sheet(rows: Sequence[Sequence[Panel]]) -> Image.Image:
    """Panels of one size, on white."""
    width, height = rows[0][0][1].size
    across, down = width + GAP, height + CAPTION_HEIGHT
    canvas = Image.new("RGB", (len(rows[0]) * across - GAP, len(rows) * down), "white")
    pen = ImageDraw.Draw(canvas)
    for row, panels in enumerate(rows):
        for column, (caption, picture) in enumerate(panels):
            left, top = column * across, row * down
            canvas.paste(picture, (left, top))
            pen.text((left + width / 2, top + height + CAPTION_HEIGHT / 2), caption,
                     fill="#333333", font=FONT, anchor="mm")
    return canvas


def decoded(trip: Trip, *flags: str | Path) -> Image.Image:
    run([*trip.decode, *flags])
    return load(trip.decoded)


def iterations(samples: Path) -> Image.Image:
    """The cat turns into the cup."""
    side = (160, 160)
    cup = load(samples / "coffee.png").resize(side, box=(90, 0, 490, 400))
    cat = load(samples / "chelsea.png").resize(side, box=(85, 0, 385, 300))
    with staged(cup) as source, staged(cat) as start:
        trip = fic(source, "-q", "70")
        run(trip.encode)
        panels = []
        for count in 0, 1, 2, 3, 6:
            iterate = decoded(trip, "--start", start.png, "--iterations", str(count))
            caption = f"iteration {count}" if count else "any start"
            panels.append((caption, iterate))
    return sheet([panels])


def partition(samples: Path) -> Image.Image:
    with staged(load(samples / "camera.png").crop((110, 40, 510, 340))) as source:
        trip, drawn = fic(source, "--bpp", "0.25"), source.folder / "partition.png"
        run(trip.encode)
        run([FRACTILE, "info", trip.coded, "--partition", drawn])
        size = trip.coded.stat().st_size
        return sheet([[(f"decoded from {size:,} bytes", decoded(trip)),
                       ("its range blocks", load(drawn))]])


def coded_size(trip: Trip) -> int:
    run(trip.encode)
    return trip.coded.stat().st_size


def nearest_in_size(trips: Sequence[Trip], size: int) -> Trip:
    return min(trips, key=lambda trip: abs(coded_size(trip) - size))


def comparison(samples: Path) -> Image.Image:
    def detail(image: Image.Image) -> Image.Image:
        return image.crop((230, 150, 430, 350))

    with staged(load(samples / "coffee.png")) as source:
        size = coded_size(avif(source, 30))
        trips = {"WebP": nearest_in_size([webp(source, q) for q in range(25)], size),
                 "AVIF": avif(source, 30),
                 "Fractile": fic(source, "--target-size", str(size))}
        panels = [("original", detail(source.image))]
        for name, trip in trips.items():
            trip.make()
            score = ssimulacra2(source, trip.decoded)
            panels.append((f"{name}: {trip.coded.stat().st_size:,} bytes, score {score:.0f}",
                           detail(load(trip.decoded))))
    return sheet([panels])


def main() -> None:
    samples, output = map(Path, sys.argv[1:])
    output.mkdir(parents=True, exist_ok=True)
    for draw in iterations, partition, comparison:
        path = output / f"{draw.__name__}.png"
        draw(samples).save(path, optimize=True)
        print(path)


if __name__ == "__main__":
    main()
