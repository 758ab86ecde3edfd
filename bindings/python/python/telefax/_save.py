"""Writing a file."""

from __future__ import annotations

import os
from collections.abc import Iterable
from typing import IO, TYPE_CHECKING, Any, TypeAlias

from . import _native
from ._arguments import Option, Path, named, naming
from ._errors import ArgumentError
from ._page import Page
from ._pictures import content_of, each_page
from ._reports import DamageWarning, LossWarning, Note, to_notes, warn

if TYPE_CHECKING:
    import numpy.typing
    import PIL.Image

    PageLike: TypeAlias = Page | PIL.Image.Image | numpy.typing.NDArray[Any]

_WARNINGS = {"damage": DamageWarning, "dropped": LossWarning}


def save(
    target: Path | IO[bytes],
    pages: Iterable[PageLike] | PageLike,
    coding: str | None = None,
    profile: str = "archive",
    *,
    to: str | None = None,
    **options: Option,
) -> list[Note]:
    """Writes pages, PIL images or arrays as TIFF, PDF, a raw stream, PNG or PBM.

    `to` names the format; by default the extension does, or it is TIFF for a file object. A path
    is replaced only when the new file is whole. It may be the one that the document was opened
    from, but needs `force=True` if its pages would lose something, such as colour or damaged data.

    Fax coded pages are copied without recoding, unless an option needs other code words. Other
    pages become MMR, or MH under the profiles "fax" and "fax-minimal", which fit each to a fax
    page. Options are those of `telefax encode` and `telefax decode`, such as `dpi=300`,
    `rotate=180`, `deskew=True` and `drop_blank=True`.

    Returns the notes on what was damaged, left out or changed; `page` is the place in `pages`.
    Damage and loss are warnings too.
    """
    path = os.fsdecode(target) if isinstance(target, str | os.PathLike) else None
    to = to or ("tiff" if path is None else os.path.splitext(path)[1][1:])
    if not to:
        raise ArgumentError(f"{path!r} has no extension, so `to` must name the format")
    with naming(path):
        writer = _native.Writer(path, to, named({"coding": coding, "profile": profile} | options))
    try:
        notes = _write(writer, each_page(pages))
        with naming(path):
            data = writer.finish()
    finally:
        writer.discard()
    if not isinstance(target, str | os.PathLike):
        target.write(data)
    return notes


def _write(writer: _native.Writer, pages: Iterable[object]) -> list[Note]:
    notes: list[Note] = []
    last_reader = None
    dropped = set()
    for place, page in enumerate(pages):
        new: list[Note] = []
        if isinstance(page, Page) and isinstance(page._origin, tuple):
            reader = page._origin[0]()
            if reader is not last_reader:
                new += to_notes(writer.notes_on(reader))
            last_reader = reader
            new += to_notes(writer.copy(reader, page._origin[1]), place)
        else:
            new += to_notes(writer.add(page._read() if isinstance(page, Page) else content_of(page)), place)
        # Before the file is finished, so that a warning that is made an error leaves none.
        for note in new:
            if note.kind in _WARNINGS and note.text not in dropped:
                warn(note, _WARNINGS[note.kind])
            if note.kind == "dropped":
                dropped.add(note.text)
        notes += new
    return notes
