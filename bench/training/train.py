"""Retrain the block model's priors and the encoder's prices: code some pictures, and fit the tables
to their decisions. From the top folder:

    python3 -m bench.training.train build

The priors are part of the file format, so they are for a new format version only. The encoder's
choices follow the tables, so it takes a few rounds for them to settle.
"""
import argparse
import subprocess
import tempfile
from pathlib import Path

from . import drawings, photos

ROOT = Path(__file__).resolve().parents[2]
TRAINER = "bench/training/train"
TABLES = {"priors": "src/format/priors.c", "prices": "src/encode/prices.c"}
SETTINGS: list[tuple[list[str], list[int]]] = [  # flags, and the qualities to take in turn
    ([], [20, 76, 45, 60, 84, 70, 35, 80, 90]),
    (["--residual"], [35, 55, 70, 82, 76]),
]
TUNES = ["perceptual", "perceptual", "perceptual", "psnr"]


def train_once(build: Path, pictures: list[Path], tables: list[str], turn: int) -> None:
    subprocess.run(["ninja", "-C", build, "fractile", TRAINER], check=True)
    with tempfile.TemporaryDirectory() as folder:
        for number, picture in enumerate(pictures):
            for flags, qualities in SETTINGS:
                quality = qualities[(number + turn) % len(qualities)]
                coded = Path(folder, f"{number}-{len(flags)}.fic")
                subprocess.run([build / "fractile", "encode", picture, "-o", coded, "--quiet",
                                "-q", str(quality), "--tune", TUNES[number % len(TUNES)], *flags],
                               check=True)
        for table in tables:
            fit = subprocess.run([build / TRAINER, table, *sorted(Path(folder).iterdir())],
                                 check=True, capture_output=True)
            (ROOT / TABLES[table]).write_bytes(fit.stdout)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("build", type=Path, help="a Meson build folder")
    parser.add_argument("--rounds", type=int, default=3)
    parser.add_argument("--tables", nargs="+", choices=TABLES, default=list(TABLES))
    arguments = parser.parse_args()
    folder = arguments.build / "bench/training/photos"
    pictures = photos.fetch(folder) + drawings.make(arguments.build / "bench/training")
    for turn in range(arguments.rounds):
        train_once(arguments.build, pictures, arguments.tables, turn)


if __name__ == "__main__":
    main()
