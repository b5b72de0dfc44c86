"""Made-up screenshots, so that the priors have seen text, flat colours and copies."""
import random
from pathlib import Path

from PIL import Image, ImageDraw, ImageFont

FONTS = ["DejaVuSans.ttf", "DejaVuSansMono.ttf", "DejaVuSerif.ttf"]
PAPERS_AND_INKS = [("#ffffff", "#202124"), ("#1e1e2e", "#cdd6f4"), ("#f4f0e6", "#3b3024")]
ACCENTS = ["#1a73e8", "#d93025", "#188038", "#9aa0a6"]
WIDTH, HEIGHT, SIDEBAR = 640, 384, 130


def draw(number: int, words: list[str]) -> Image.Image:
    dice = random.Random(number)
    paper, ink = PAPERS_AND_INKS[number % len(PAPERS_AND_INKS)]
    size = dice.randint(12, 17)
    font = ImageFont.truetype(FONTS[number % len(FONTS)], size)
    image = Image.new("RGB", (WIDTH, HEIGHT), paper)
    pen = ImageDraw.Draw(image)
    for y in range(9, HEIGHT - 30, 37):
        pen.rounded_rectangle((8, y, SIDEBAR - 12, y + 28), 5, outline=dice.choice(ACCENTS))
        pen.text((15, y + 5), dice.choice(words)[:9], fill=ink, font=font)
    for y in range(7, HEIGHT, size * 3 // 2):
        x = SIDEBAR
        for word in dice.choices(words, k=dice.randint(0, 12)):
            pen.text((x, y), word, font=font,
                     fill=dice.choice(ACCENTS) if dice.random() < 0.1 else ink)
            x += round(font.getlength(word + " "))
    return image


def make(folder: Path, count: int = 4) -> list[Path]:
    words = Path(__file__).read_text().split()
    paths = [folder / f"drawing{number}.pnm" for number in range(count)]
    for number, path in enumerate(paths):
        draw(number, words).save(path, format="PPM")
    return paths
