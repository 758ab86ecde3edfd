"""One page."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING

from . import _native
from ._errors import ArgumentError
from ._reports import DamagedRows, Note, to_damage, to_notes, warn_of_notes, warn_of_rows

if TYPE_CHECKING:
    import numpy
    import numpy.typing
    import PIL.Image

ORIENTATION_TAG = 274
# Pixels go to Pillow in bands that stay in the cache. A second whole page would double the time.
_BAND_BYTES = 1 << 18


class Page:
    """A page of a `Document`. It is read and decoded when that is first needed, and then kept.

    Its size and pixels are as they are stored; `for_display` gives it as a screen should show it.
    """

    def __init__(self, origin: _native.Content | tuple[Callable[[], _native.Reader], int]) -> None:
        self._origin = origin
        self._index = origin[1] if isinstance(origin, tuple) else None
        self._content: _native.Content | None = None
        self._pixels: _native.Pixels | None = None

    def _read(self) -> _native.Content:
        if self._content is None:
            origin = self._origin
            self._content = origin[0]().content(origin[1]) if isinstance(origin, tuple) else origin
        return self._content

    def _decoded(self) -> _native.Pixels:
        if self._pixels is None:
            pixels = self._read().decode()
            # A page that was made from another has been warned of.
            if self._index is not None:
                warn_of_rows(to_damage(pixels.damage()), self._index)
                warn_of_notes(to_notes(pixels.notes(), self._index))
            self._pixels = pixels
        return self._pixels

    @property
    def width(self) -> int:
        """Pixels in a row."""
        return self._read().width()

    @property
    def height(self) -> int:
        """The number of rows. A raw stream does not state it, so its page is decoded to find it."""
        return self._read().height() or self._decoded().height()

    @property
    def dpi(self) -> tuple[float, float] | None:
        """Pixels per inch across and down, if the file says."""
        return self._read().dpi()

    @property
    def orientation(self) -> int:
        """TIFF's Orientation, from 1 (upright) to 8."""
        return self._read().orientation()

    @property
    def coding(self) -> str | None:
        """One of "mh", "mr", "mmr" and "rle", or `None` for a picture or a rendered page of a PDF."""
        return self._read().coding()

    @property
    def tags(self) -> dict[str, str]:
        """The descriptive TIFF tags, such as "ImageDescription"."""
        return self._read().tags()

    @property
    def damage(self) -> tuple[DamagedRows, ...]:
        """The rows that did not decode cleanly, top to bottom. It is empty for a clean page."""
        return to_damage(self._decoded().damage())

    @property
    def notes(self) -> tuple[Note, ...]:
        """What else was found, such as a part of a PDF's page that could not be drawn."""
        return to_notes(self._decoded().notes(), self._index)

    def to_bytes(self) -> bytes:
        """Packed rows, each padded to a byte, with the first pixel in the high bit and 1 for black."""
        return self._decoded().packed()

    def to_pil(self) -> PIL.Image.Image:
        """An image of mode "1", with its `dpi` in `info` and its orientation in its EXIF."""
        from PIL import Image

        # Pillow holds a byte a pixel, and takes ten times as long to unpack bits as to copy bytes.
        pixels, width, height = self._decoded(), self.width, self.height
        image, step = Image.new("1", (width, height), None), max(1, _BAND_BYTES // width)
        for top in range(0, height, step):
            rows = min(step, height - top)
            image.paste(Image.frombytes("1", (width, rows), pixels.grey(top, rows), "raw", "1;8"), (0, top))
        if self.dpi:
            image.info["dpi"] = self.dpi
        if self.orientation != 1:
            image.getexif()[ORIENTATION_TAG] = self.orientation
        return image

    def to_numpy(self) -> numpy.typing.NDArray[numpy.bool_]:
        """An array of `height` rows, `True` for black."""
        import numpy

        rows = numpy.frombuffer(self.to_bytes(), numpy.uint8).reshape(self.height, -1)
        return numpy.unpackbits(rows, axis=1, count=self.width).view(numpy.bool_)

    def for_display(self) -> Page:
        """The page upright, with rows repeated where pixels are about 2:1, as `telefax decode` gives it."""
        return Page(self._decoded().for_display())

    def cleaned(self, *, rotate: int = 0, deskew: bool = False, despeckle: bool = False) -> Page:
        """The page turned clockwise by 90, 180 or 270 degrees, straightened, or rid of lone specks."""
        if rotate % 90:
            raise ArgumentError("`rotate` must be 0, 90, 180 or 270")
        content = self._decoded().cleaned(rotate % 360, deskew, despeckle, False)
        assert content is not None, "only a blank page is dropped, and only if that is asked for"
        return Page(content)

    def is_blank(self) -> bool:
        """Whether it shows only dust, black edges and punch holes. A damaged page is never blank."""
        return self._decoded().cleaned(0, False, False, True) is None

    def __repr__(self) -> str:
        return "<telefax.Page>" if self._index is None else f"<telefax.Page at index {self._index}>"
