"""The photos that the priors and the filter are trained on, from Debian's packages.

None of them is among the pictures that the codec is measured on.
"""
import subprocess
from pathlib import Path

from PIL import Image

PACKAGES = ["python3-skimage", "mate-backgrounds", "lomiri-wallpapers-16.04",
            "lomiri-wallpapers-20.04", "plasma-workspace-wallpapers"]
PATTERNS = [
    *(f"**/skimage/data/{name}.png"
      for name in ["astronaut", "brick", "coins", "gravel", "motorcycle_left"]),
    "**/skimage/data/rocket.jpg",
    *(f"**/mate/nature/{name}.jpg" for name in ["Dune", "Garden", "LadyBird", "TwoWings"]),
    "**/mate/abstract/Elephants.jpg",
    *(f"**/backgrounds/{name}_by_*.jpg"
      for name in ["Wine", "aitzgorri", "Kleiber", "friends", "picosdeeuropa", "life", "Bridge",
                   "Dragonfly"]),
    *(f"**/wallpapers/{name}/contents/images/2560x1600.jpg"
      for name in ["FallenLeaf", "Path", "EveningGlow", "ColorfulCups", "OneStandsOut",
                   "BytheWater", "ColdRipple", "Grey"]),
]
LONGEST_SIDE = 768  # reducing this far also removes the traces of JPEG


def fetch(folder: Path) -> list[Path]:
    """Leaves the photos in `folder` as PNM files, unless they are there already."""
    unpacked = folder / "unpacked"
    if not unpacked.exists():
        folder.mkdir(parents=True, exist_ok=True)
        subprocess.run(["apt-get", "download", *PACKAGES], cwd=folder, check=True)
        for package in folder.glob("*.deb"):
            subprocess.run(["dpkg", "-x", package, unpacked], check=True)
    photos = [folder / f"photo{number:02}.pnm" for number in range(len(PATTERNS))]
    for photo, pattern in zip(photos, PATTERNS):
        if not photo.exists():
            image = Image.open(next(unpacked.glob(pattern)))
            image.thumbnail((LONGEST_SIDE, LONGEST_SIDE), Image.LANCZOS)
            image.convert("L" if image.mode == "L" else "RGB").save(photo, format="PPM")
    return photos
