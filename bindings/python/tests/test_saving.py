import io
import warnings

import numpy
import pytest
from PIL import Image, ImageSequence

import telefax


def pixels(file):
    return [page.to_numpy().tolist() for page in telefax.open(file)]


@pytest.mark.parametrize("coding", ["mh", "mr", "mmr", "rle"])
def test_pillow_reads_what_is_saved(coding, image, saved):
    read = Image.open(io.BytesIO(saved([image], coding=coding)))
    assert (read.tobytes(), read.info["dpi"]) == (image.tobytes(), (204, 98))


def test_any_image_or_array_gives_the_same_page(image, ink, saved):
    grey = numpy.asarray(image.convert("L"))
    clear = numpy.dstack([numpy.zeros_like(grey)] * 3 + [255 - grey])
    turned = image.transpose(Image.Transpose.ROTATE_90)
    turned.getexif()[274] = 6
    deep = numpy.where(ink, 0x10FF, 0xF000)
    pages = [image.convert(mode) for mode in ("1", "L", "P", "RGB", "CMYK", "LA", "F")]
    pages += [Image.fromarray(deep.astype(order)) for order in ("<u2", ">u2")]
    pages += [Image.fromarray(clear), turned, ink, numpy.asfortranarray(ink), grey, clear]
    assert pixels(saved(page for page in pages)) == [ink.tolist()] * len(pages)
    assert [pixels(saved(page)) for page in pages] == [[ink.tolist()]] * len(pages)


def test_frames_and_stacks_are_pages(ink, saved):
    both = [ink.tolist(), (~ink).tolist()]
    file = saved(numpy.stack([ink, ~ink]))
    assert pixels(file) == pixels(saved(Image.open(io.BytesIO(file)))) == both
    assert pixels(saved(ImageSequence.Iterator(Image.open(io.BytesIO(file))))) == both


@pytest.mark.parametrize("name", ["out.tif", "out.PDF", "out.g3"])
def test_coded_pages_are_copied_even_over_their_own_file(name, ink, tmp_path):
    # No writer would choose K = 7, so these bytes can only have been copied.
    stream, path = telefax.encode(numpy.packbits(ink, axis=1), 203, "mr", k=7), tmp_path / name
    telefax.save(path, telefax.open(stream))
    with telefax.open(path) as document:
        assert telefax.save(path, document) == []
    assert stream in path.read_bytes() and pixels(path) == [ink.tolist()]


def test_a_file_is_replaced_by_a_lossy_copy_of_itself_only_by_force(tmp_path):
    path = tmp_path / "grey.png"
    Image.linear_gradient("L").save(path)
    before = path.read_bytes()
    with pytest.raises(telefax.ArgumentError, match="`force`"):
        telefax.save(path, telefax.open(path))
    assert [file.read_bytes() for file in tmp_path.iterdir()] == [before]
    telefax.save(path, telefax.open(path), force=True)
    with Image.open(path) as replaced:
        assert replaced.mode == "1"


def test_options_are_the_commands(image, ink, saved):
    page = telefax.open(saved(image, profile="fax", dpi="standard"))[0]
    assert (page.width, page.dpi, page.coding) == (1728, (204, 98), "mh")
    page = telefax.open(saved([ink & False, ink], dpi=(300, 600), rotate=180, drop_blank=True))[0]
    assert page.dpi == (300, 600) and numpy.array_equal(page.to_numpy(), ink[::-1, ::-1])
    assert Image.open(io.BytesIO(saved(image, to="png", fit=(50, 50)))).mode == "L"
    with pytest.raises(telefax.ArgumentError, match="`min_row_bits` needs"):
        saved(image, coding="mmr", min_row_bits=100)
    assert "`k` needs" in telefax.save(io.BytesIO(), image, k=4)[0].text


def test_a_failure_leaves_the_old_file_and_no_other(ink, damaged, tmp_path):
    path = tmp_path / "out.tif"
    path.write_bytes(b"yesterday's")
    for pages, error in (([ink, None], TypeError), ([ink.astype(float)], ValueError), ([], telefax.Error)):
        with pytest.raises(error):
            telefax.save(path, pages)
    with warnings.catch_warnings(action="error"), pytest.raises(telefax.DamageWarning):
        telefax.save(path, telefax.open(damaged))
    assert [(file, file.read_bytes()) for file in tmp_path.iterdir()] == [(path, b"yesterday's")]
    with pytest.raises(FileNotFoundError):
        telefax.save(tmp_path / "absent" / "out.tif", ink)


def test_damage_is_returned_and_warned_of(damaged):
    with pytest.warns(telefax.DamageWarning, match="page 2"):
        notes = telefax.save(io.BytesIO(), telefax.open(damaged), to="pdf")
    assert [(note.kind, note.page) for note in notes] == [("damage", 1)]
