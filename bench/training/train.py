#!/usr/bin/python3
"""Retrain the block model's priors: code some photos, and fit the weights to their decisions.

The priors are part of the file format, so this is for a new format version only. The encoder's
choices follow the priors, so it takes a few rounds for the two to settle.
"""
import argparse
import subprocess
import tempfile
from pathlib import Path

import photos

ROOT = Path(__file__).resolve().parents[2]
SETTINGS: list[tuple[list[str], list[int]]] = [  # flags, and the qualities to take in turn
    ([], [15, 30, 45, 60, 25, 70, 38, 52, 88]),
    (["--residual"], [30, 50, 68, 80, 58]),
]


def train_once(build: Path, pictures: list[Path], turn: int) -> None:
    subprocess.run(["ninja", "-C", build, "fractile", "bench/training/fit-priors"], check=True)
    with tempfile.TemporaryDirectory() as folder:
        for number, picture in enumerate(pictures):
            for flags, qualities in SETTINGS:
                quality = qualities[(number + turn) % len(qualities)]
                coded = Path(folder, f"{number}-{len(flags)}.fic")
                subprocess.run([build / "fractile", "encode", picture, "-o", coded, "--quiet",
                                "-q", str(quality), *flags], check=True)
        fit = subprocess.run([build / "bench/training/fit-priors", *sorted(Path(folder).iterdir())],
                             check=True, capture_output=True)
    (ROOT / "src/format/priors.c").write_bytes(fit.stdout)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("build", type=Path, help="a Meson build folder")
    parser.add_argument("--rounds", type=int, default=3)
    arguments = parser.parse_args()
    pictures = photos.fetch(arguments.build / "bench/training/photos")
    for turn in range(arguments.rounds):
        train_once(arguments.build, pictures, turn)


if __name__ == "__main__":
    main()
