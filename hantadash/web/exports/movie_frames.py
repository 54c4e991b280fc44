"""Frames of the map as pictures, marked as on the page, with their time and any warning."""

import math
from collections.abc import Mapping
from contextlib import suppress
from functools import cache
from typing import Any

import numpy as np
from numpy.typing import NDArray
from PIL import Image, ImageColor, ImageDraw, ImageFont
from scipy.ndimage import binary_erosion

from hantadash.analysis.spatial.habitat import GOOD, TRAPPED
from hantadash.figures.shared import style
from hantadash.figures.space import unpacked

Pixels = NDArray[np.uint8]
Mask = NDArray[np.bool_]

# As in assets/js/space/palette.js.
_BARE, _GRASS = "#f6f4ee", "#2f6b2b"
_WARNING = "#9c3400"
# A GIF has 256 colours. The scale takes this many, and these and their blends for text the rest.
SHADES = 232
_INKS, _BLENDS = (style.INK, _WARNING, _GRASS), 8
_PAPER, _INK, _GREEN = SHADES, SHADES + _BLENDS - 1, SHADES + 3 * _BLENDS - 1
# In pixels, at a zoom of 1. The land's side is a multiple of every grid's.
LEFT, TOP, SIDE = 20, 52, 512
_WIDTH, _KEY, _ROW, _WEAVE = 650, 14, 22, 10
# Pillow's own font has few letters beyond English.
_FONTS = ("DejaVuSans.ttf", "Arial.ttf", "arial.ttf")


@cache
def _font(size: int) -> Any:
    for name in _FONTS:
        with suppress(OSError):
            return ImageFont.truetype(name, size)
    return ImageFont.load_default(size)


def palette(colour: str) -> Pixels:
    """[256, 3]: the scale's shades, and then each ink fading in from the paper."""
    shades = np.linspace(ImageColor.getrgb(_BARE), ImageColor.getrgb(colour), SHADES)
    blends = [np.linspace([255] * 3, ImageColor.getrgb(own), _BLENDS) for own in _INKS]
    return np.asarray(np.rint(np.vstack([shades, *blends])), dtype=np.uint8)


def _ticks(top: float) -> list[float]:
    power = 10.0 ** math.floor(math.log10(top / 5))
    step = next(factor * power for factor in (1, 2, 5, 10) if top / (factor * power) < 6)
    return [at * step for at in range(int(top / step + 1e-9) + 1)]


class MovieFrames:
    """Pictures that share one palette, so that a colour means the same in each."""

    def __init__(self, movie: Mapping[str, Any], warning: str, zoom: int = 1) -> None:
        self._movie, self._zoom, self._side = movie, zoom, SIDE * zoom
        self._shades = np.rint(unpacked(movie) * ((SHADES - 1) / 255)).astype(np.uint8)
        self._kinds = self._enlarged(unpacked({**movie, "frames": movie["ground"]})[0])
        self._good, self._trapped = (self._kinds & kind > 0 for kind in (GOOD, TRAPPED))
        self._ground = self._textures(self._good, self._trapped)
        self._outlines = {
            mask: self._edge(mask >> self._kinds & 1 > 0, 2) for mask in {*movie["above"]}
        }
        self._surround = self._margins(self._wrapped(warning))

    def _enlarged(self, cells: Pixels) -> Pixels:
        rows, columns = (np.arange(self._side) * count // self._side for count in cells.shape)
        return np.asarray(cells[rows][:, columns])

    def _edge(self, area: Mask, width: int) -> Mask:
        return np.asarray(area & ~binary_erosion(area, iterations=width * self._zoom))

    def _textures(self, good: Mask, trapped: Mask) -> list[tuple[Mask, int]]:
        y, x = np.indices(good.shape) // self._zoom
        dots, hatching = (x % _WEAVE // 2 == 2) & (y % _WEAVE // 2 == 2), (x + y) % _WEAVE == 0
        return [
            (good & dots | self._edge(good, 1), _GREEN),
            (trapped & hatching | self._edge(trapped, 1), _INK),
        ]

    def _wrapped(self, text: str) -> list[str]:
        lines: list[str] = []
        for word in text.split():
            if lines and _font(_KEY).getlength(f"{lines[-1]} {word}") < _WIDTH - 2 * LEFT - 10:
                lines[-1] += f" {word}"
            else:
                lines.append(word)
        return lines

    def _write(
        self, pixels: Pixels, x: float, y: float, text: str, size: int = _KEY,
        anchor: str = "lm", ink: str = style.INK,
    ) -> None:  # fmt: skip
        zoom, band = self._zoom, pixels[int(y - size) * self._zoom : int(y + size) * self._zoom]
        cover = Image.new("L", band.shape[::-1])
        ImageDraw.Draw(cover).text((x * zoom, size * zoom), text, 255, _font(size * zoom), anchor)
        blend = np.asarray(cover) // (256 // _BLENDS)
        band[blend > 0] = SHADES + _BLENDS * _INKS.index(ink) + blend[blend > 0]

    def _box(self, pixels: Pixels, x: int, y: int, width: int, height: int) -> Pixels:
        zoom = self._zoom
        return pixels[y * zoom : (y + height) * zoom, x * zoom : (x + width) * zoom]

    def _key(self, pixels: Pixels, y: int) -> None:
        whole = np.ones((16 * self._zoom,) * 2, dtype=bool)
        good, trapped = self._textures(whole, whole)
        marks = [
            ("Good habitat", good, self._good.any()),
            ("Above the critical capacity", (self._edge(whole, 2), _INK), any(self._outlines)),
            ("Trapped", trapped, self._trapped.any()),
        ]
        x = LEFT
        for words, (mask, colour), shown in marks:
            if shown:
                self._box(pixels, x, y - 8, 16, 16)[mask] = colour
                self._write(pixels, x + 22, y, words)
                x += 42 + int(_font(_KEY).getlength(words))

    def _margins(self, warning: list[str]) -> Pixels:
        """All that is the same in every frame."""
        foot, bar, top = TOP + SIDE + _ROW, LEFT + SIDE + 14, self._movie["top"]
        size = (foot + _ROW * (1 + len(warning))) * self._zoom, _WIDTH * self._zoom
        pixels = np.full(size, _PAPER, dtype=np.uint8)
        for x, width in ((LEFT, SIDE), (bar, 16)):
            self._box(pixels, x - 1, TOP - 1, width + 2, SIDE + 2)[:] = _INK
        shades = np.rint(np.linspace(SHADES - 1, 0, self._side))
        self._box(pixels, bar, TOP, 16, SIDE)[:] = shades[:, None]
        for value in _ticks(top):
            y = TOP + round(SIDE * (1 - value / top))
            self._box(pixels, bar + 16, y, 5, 1)[:] = _INK
            self._write(pixels, bar + 25, y, f"{value:.4g}")
        label = self._movie["label"]
        self._write(pixels, LEFT, TOP / 2, label if len(label) < 30 else f"{label[:27]}...", 20)
        self._key(pixels, foot)
        for row, line in enumerate(warning, 1):
            self._write(pixels, LEFT, foot + row * _ROW, line, ink=_WARNING)
        return pixels

    def _land(self, frame: int) -> Pixels:
        land = self._enlarged(self._shades[frame])
        if self._movie["shape"][0] == 1:
            # A line is a profile, and the colour bar is its axis.
            heights = np.linspace(SHADES - 1, 0, self._side)[:, None]
            land = np.where(heights <= land, np.rint(heights), 0).astype(np.uint8)
        for mask, colour in self._ground:
            land[mask] = colour
        if above := self._movie["above"]:
            land[self._outlines[above[frame]]] = _INK
        return land

    def picture(self, frame: int) -> Image.Image:
        movie, pixels = self._movie, self._surround.copy()
        self._box(pixels, LEFT, TOP, SIDE, SIDE)[:] = self._land(frame)
        time = format(movie["t"][frame], ".0f" if movie["horizon"] >= 100 else ".3g")
        self._write(pixels, LEFT + SIDE, TOP / 2, f"{movie['unit'].capitalize()} {time}", 20, "rm")
        picture = Image.fromarray(pixels)
        picture.putpalette(palette(movie["colour"]).tobytes())
        return picture
