"""Opening a file."""

from collections.abc import Sequence
from typing import NamedTuple, Self, overload

from . import _native
from ._arguments import Option, Source, named, naming, path_or_bytes
from ._errors import ArgumentError, words
from ._page import Page
from ._reports import Note, to_notes, warn_of_notes


class Document(Sequence[Page]):
    """The pages of a file; `telefax.open` makes one. Threads can share it."""

    kind: str
    """The kind of file: "tiff", "pdf", "picture", "raw", "sff" or "cals"."""
    notes: tuple[Note, ...]
    """What the file holds beside its pages, or why it may have had more."""

    def __init__(self, reader: _native.Reader) -> None:
        self._reader: _native.Reader | None = reader
        self._indices = range(reader.page_count())
        self.kind, self.notes = reader.kind(), to_notes(reader.notes())

    def _open_reader(self) -> _native.Reader:
        if (reader := self._reader) is None:
            raise ArgumentError("the document is closed")
        return reader

    def __len__(self) -> int:
        return len(self._indices)

    @overload
    def __getitem__(self, index: int) -> Page: ...
    @overload
    def __getitem__(self, index: slice) -> list[Page]: ...
    def __getitem__(self, index: int | slice) -> Page | list[Page]:
        if isinstance(index, slice):
            return [self[one] for one in self._indices[index]]
        if not -len(self) <= index < len(self):
            raise IndexError(f"there is no page at index {index}; the document has {len(self)}")
        return Page((self._open_reader, self._indices[index]))

    def close(self) -> None:
        """Closes the file. Pages that have been read can still be decoded."""
        self._reader = None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def __repr__(self) -> str:
        return f"<telefax.Document: {self.kind}, {len(self)} page{'s' * (len(self) > 1)}>"


def open(source: Source, **options: Option) -> Document:
    """Opens a TIFF, a PDF, a raw stream or a picture, from a path, bytes or a binary file.

    Options: `on_damage` ("repair", "conceal" or "fail"), `password`, `max_pixels`, `max_width` and
    `max_pages`. For a raw stream also `coding`, `width`, `height`, `bit_order`, `byte_align` and
    `k`, which are otherwise detected.
    """
    file = path_or_bytes(source)
    with naming(file):
        document = Document(_native.Reader(file, named(options)))
    warn_of_notes(document.notes)
    return document


class Finding(NamedTuple):
    """One thing that is wrong with the page at index `page`.

    `gateway` says what a fax gateway does with it: "sends", "depends-on-receiver", "mangles" or "refuses".
    """

    page: int
    subject: str
    found: str
    needed: str
    breaks_profile: bool
    gateway: str


def check(source: Source | Document, profile: str = "fax") -> list[Finding]:
    """What keeps a TIFF from being fit for the profile "archive", "fax" or "fax-minimal"."""
    document = source if isinstance(source, Document) else open(source, on_damage="conceal")
    return [
        Finding(index, subject, found, needed, breaks_profile, words(gateway, "-"))
        for index in range(len(document))
        for subject, found, needed, breaks_profile, gateway in document._open_reader().check(index, profile)
    ]
