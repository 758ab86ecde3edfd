/* telefax: an ITU-T T.4/T.6 fax codec (MH, MR, MMR) for TIFF, PDF and raw streams.
 *
 * Errors     A function that can fail returns a status. Its last argument may be NULL; otherwise
 *            it is set to NULL on success, and on failure to an error that the caller frees.
 *            On failure, a handle that was to be made is set to NULL.
 * Ownership  A handle that comes out through a `**` argument or from a `_new` function is the
 *            caller's, to be given once to the `_free` function of its type. Handles do not depend
 *            on each other. A returned `const` pointer is borrowed from the handle that was asked.
 *            Nothing that is passed in is kept, except a writer's callback and context.
 * NULL       NULL options are the defaults. Any other NULL that is not expressly allowed is
 *            TELEFAX_INVALID_ARGUMENT, or gives 0 or NULL from a function without a status.
 * Threads    There is no global state. Threads may share a handle as long as it is only passed as
 *            `const`; telefax_reader_page counts as such.
 * Growth     Later versions add functions and constants, and change none. Expect unknown statuses.
 */

#ifndef TELEFAX_H
#define TELEFAX_H

#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct telefax_error telefax_error;
typedef struct telefax_options telefax_options;
typedef struct telefax_page telefax_page;
typedef struct telefax_reader telefax_reader;
typedef struct telefax_writer telefax_writer;
typedef struct telefax_buffer telefax_buffer;
typedef struct telefax_notes telefax_notes;
typedef struct telefax_decoder telefax_decoder;

/* The library's version, such as "1.2.3". It is never freed. */
const char *telefax_version(void);

/* ---- Errors ---- */

typedef int telefax_status;
enum {
    TELEFAX_OK = 0,
    TELEFAX_IO = 1,               /* A file cannot be read, or the write callback failed. */
    TELEFAX_MALFORMED = 2,        /* The input is no fax, or its structure is broken. */
    TELEFAX_DAMAGED = 3,          /* Coded rows hold an error that was not recovered from. */
    TELEFAX_UNSUPPORTED = 4,      /* Valid, but not for telefax: JBIG, for example. */
    TELEFAX_LIMIT = 5,            /* The input is past one of the TELEFAX_OPT_MAX_ limits. */
    TELEFAX_OUTPUT_TOO_LARGE = 6, /* The TIFF would pass 4 GiB; see TELEFAX_OPT_BIG_TIFF. */
    TELEFAX_INVALID_ARGUMENT = 7,
    TELEFAX_INTERNAL = 8          /* A bug in telefax. Free the handles that the call was given. */
};

telefax_status telefax_error_kind(const telefax_error *error);
/* The place and the cause in UTF-8, for people; it counts pages from 1. "" for NULL. */
const char *telefax_error_message(const telefax_error *error);
/* These three count from 0, and give -1 if the error has no such place, or is NULL. */
int64_t telefax_error_page(const telefax_error *error);
int64_t telefax_error_row(const telefax_error *error);
int64_t telefax_error_bit(const telefax_error *error); /* in the page's coded data */
/* The rows that were decoded before the error, or NULL if there are none. */
const telefax_page *telefax_error_decoded_rows(const telefax_error *error);
void telefax_error_free(telefax_error *error);

/* ---- Options ---- */

enum { TELEFAX_MH = 1, TELEFAX_MR = 2, TELEFAX_MMR = 3 };
enum { TELEFAX_MSB_FIRST = 1, TELEFAX_LSB_FIRST = 2 };
enum { TELEFAX_CONTAINER_TIFF = 1, TELEFAX_CONTAINER_RAW = 2, TELEFAX_CONTAINER_PDF = 3 };
enum { TELEFAX_ON_DAMAGE_CONCEAL = 1, TELEFAX_ON_DAMAGE_REPAIR = 2, TELEFAX_ON_DAMAGE_FAIL = 3 };

enum {
    /* For writing, with the default in brackets; and for reading a raw stream, where whatever is
     * not set is detected. */
    TELEFAX_OPT_CODING = 1,          /* TELEFAX_MH, _MR or [_MMR] */
    TELEFAX_OPT_BIT_ORDER = 2,       /* [TELEFAX_MSB_FIRST], or _LSB_FIRST as modems have it */
    TELEFAX_OPT_ALIGNMENT = 3,       /* Rows are padded to [1], 8 or 16 bits. */
    TELEFAX_OPT_EOL = 4,             /* 1 for an EOL before each row, or 0 [1, but 0 in MMR] */
    TELEFAX_OPT_K = 5,               /* In MR, at least every K-th row is 1-D [by resolution]. */

    /* For writing. */
    TELEFAX_OPT_END_MARK = 20,       /* 1 to end with RTC or EOFB, or 0 [1, but no RTC in TIFF] */
    TELEFAX_OPT_MIN_ROW_BITS = 21,   /* Fill makes a row with an EOL this long [0]. */
    TELEFAX_OPT_SMALLEST = 22,       /* 1 to spend time on smaller MR, or [0] */
    TELEFAX_OPT_ROWS_PER_STRIP = 23, /* in TIFF [all] */

    /* For making a writer. */
    TELEFAX_OPT_BIG_TIFF = 30,       /* 1 for BigTIFF, or [0] */
    TELEFAX_OPT_PAGE_COUNT = 31,     /* The pages to come, for the PageNumber tags [unknown]. */

    /* For reading. */
    TELEFAX_OPT_CONTAINER = 40,      /* TELEFAX_CONTAINER_TIFF, _RAW or _PDF [by the first bytes] */
    TELEFAX_OPT_WIDTH = 41,          /* of a raw stream [detected] */
    TELEFAX_OPT_HEIGHT = 42,         /* of each page of a raw stream [counted] */
    TELEFAX_OPT_ON_DAMAGE = 43,      /* [TELEFAX_ON_DAMAGE_CONCEAL], _REPAIR or _FAIL */
    TELEFAX_OPT_MAX_WIDTH = 44,      /* pixels in a row [262,144] */
    TELEFAX_OPT_MAX_PIXELS = 45,     /* pixels on a page [2^31, which take 256 MiB] */
    TELEFAX_OPT_MAX_PAGES = 46       /* pages in a file [1,000,000] */
};

telefax_options *telefax_options_new(void);
/* An unknown key or an impossible value is an error, and changes nothing. */
telefax_status telefax_options_set(telefax_options *options, int key, uint64_t value,
                                   telefax_error **error);
/* Sets an option by the name and the value that it has in `telefax encode` or `telefax convert`,
 * without the dashes before it: "profile" and "fax", "dpi" and "300", "deskew" and "true",
 * "password" and its text. It overrides a key that means the same.
 *
 * "to" gives a new writer its format: "tiff", "pdf", "raw", "png" (of one page) or "pbm". By
 * default the extension of its path does, or else it is TIFF. */
telefax_status telefax_options_set_named(telefax_options *options, const char *name,
                                         const char *value, telefax_error **error);
void telefax_options_free(telefax_options *options);

/* ---- Notes ---- */

enum {
    TELEFAX_NOTE_NOTICE = 1,  /* Nothing is lost. */
    TELEFAX_NOTE_DROPPED = 2, /* Something beside the pixels cannot travel, such as an attachment. */
    TELEFAX_NOTE_DAMAGE = 3   /* Part of the document is lost or guessed. */
};

/* Remarks on a file or a page. They are borrowed from a reader, a page or a writer. */
size_t telefax_notes_count(const telefax_notes *notes);
/* 0 and "" past the last. The text is UTF-8, for people. */
int telefax_notes_kind(const telefax_notes *notes, size_t index);
const char *telefax_notes_text(const telefax_notes *notes, size_t index);

/* ---- Pages ---- */

/* How pixels lie in a caller's rows. In packed rows the first pixel is the high bit. */
enum {
    TELEFAX_BLACK_IS_1 = 1,   /* packed, as in PBM */
    TELEFAX_BLACK_IS_0 = 2,   /* packed, as in PNG and PDF */
    TELEFAX_GREY = 3,         /* a byte a pixel, 0 for black; on input, under 128 is black */
    TELEFAX_INVERTED_GREY = 4 /* a byte a pixel, 255 for black; on input, from 128 is black */
};

/* Makes a page from a copy of the `size` bytes at `pixels`. A row starts every `stride` bytes;
 * the last needs no padding. */
telefax_status telefax_page_from_pixels(uint32_t width, uint32_t height, const uint8_t *pixels,
                                        size_t size, size_t stride, int pixel_format,
                                        telefax_page **page, telefax_error **error);
/* Copies the pixels out, laid out in the same way. The spare bits of a packed row become 0, and
 * bytes between rows are not touched. */
telefax_status telefax_page_copy_pixels(const telefax_page *page, uint8_t *pixels, size_t size,
                                        size_t stride, int pixel_format, telefax_error **error);
void telefax_page_free(telefax_page *page);

uint32_t telefax_page_width(const telefax_page *page);
uint32_t telefax_page_height(const telefax_page *page);
/* The page's own pixels: TELEFAX_BLACK_IS_1, in rows of (width + 7) / 8 bytes. */
const uint8_t *telefax_page_pixels(const telefax_page *page);

/* Pixels per inch across and down the stored rows, or 0 if that is unknown. */
double telefax_page_x_dpi(const telefax_page *page);
double telefax_page_y_dpi(const telefax_page *page);
telefax_status telefax_page_set_dpi(telefax_page *page, double x, double y, telefax_error **error);

/* TIFF's Orientation, from 1 (upright) to 8. The pixels are always as they are stored. */
int telefax_page_orientation(const telefax_page *page);
telefax_status telefax_page_set_orientation(telefax_page *page, int orientation,
                                            telefax_error **error);

/* Descriptive tags, by their TIFF numbers: 269-272, 285, 305, 306, 315, 316, 326-328, 33432 and
 * 34908-34911. Values are UTF-8, and numbers are in decimal.
 *
 * Like snprintf, this writes at most `size` bytes with a closing NUL, and returns the length of
 * the whole value: 0 if the page has none. `text` may be NULL. */
size_t telefax_page_tag(const telefax_page *page, int tag, char *text, size_t size);
/* NULL for `text` removes the tag. */
telefax_status telefax_page_set_tag(telefax_page *page, int tag, const char *text,
                                    telefax_error **error);

/* How a page that was read is coded, as its tags say or as was detected; otherwise 0. */
int telefax_page_coding(const telefax_page *page);
int telefax_page_bit_order(const telefax_page *page);
/* 1 if the page's raw stream fits several widths, and the usual one was taken. */
int telefax_page_width_is_assumed(const telefax_page *page);

/* ---- Damage ---- */

enum {
    TELEFAX_ROWS_REPAIRED = 1,  /* A search found data that fits. It is likely right. */
    TELEFAX_ROWS_CONCEALED = 2, /* They were filled in from their neighbours. */
    TELEFAX_ROWS_MISSING = 3    /* The data held nothing for them. They are white. */
};

/* A damaged page is read with TELEFAX_OK, unless TELEFAX_ON_DAMAGE_FAIL is set. It is clean if
 * and only if this number of spans of damaged rows is 0. */
size_t telefax_page_damage_count(const telefax_page *page);
/* One span; they are in order from the top. Each of the three results may be NULL. */
telefax_status telefax_page_damage(const telefax_page *page, size_t index, uint32_t *first_row,
                                   uint32_t *row_count, int *kind, telefax_error **error);

/* What else its reader found, such as a part of a PDF page that could not be drawn. */
const telefax_notes *telefax_page_notes(const telefax_page *page);

/* ---- Reading ---- */

/* Opens a TIFF, a PDF, a picture, or a raw stream of one page or more, from a copy of `data`. */
telefax_status telefax_reader_from_memory(const uint8_t *data, size_t size,
                                          const telefax_options *options, telefax_reader **reader,
                                          telefax_error **error);
/* The same from a file. A TIFF stays open, and is read a page at a time. */
telefax_status telefax_reader_from_path(const char *path, const telefax_options *options,
                                        telefax_reader **reader, telefax_error **error);
/* If a TIFF's list of pages breaks off, what is lost counts as one last page that gives an error. */
size_t telefax_reader_page_count(const telefax_reader *reader);
/* Decodes the page at `index`, from 0, in any order. After an error the others can still be read.
 * Grey and colour are made black and white, and a page of a PDF that is no scan is rendered. */
telefax_status telefax_reader_page(telefax_reader *reader, size_t index, telefax_page **page,
                                   telefax_error **error);
/* What the file holds beside its pages, or why it may have had more. */
const telefax_notes *telefax_reader_notes(const telefax_reader *reader);
void telefax_reader_free(telefax_reader *reader);

/* ---- Live decoding ---- */

/* Decodes one page from bytes that arrive in pieces, as from a modem or T.38. It takes the keys
 * TELEFAX_OPT_CODING, _BIT_ORDER, _ALIGNMENT and _EOL, with the defaults of writing; _WIDTH [1728];
 * _HEIGHT [up to the end mark]; _ON_DAMAGE, where repair conceals; and the limits. */
telefax_status telefax_decoder_new(const telefax_options *options, telefax_decoder **decoder,
                                   telefax_error **error);
telefax_status telefax_decoder_push(telefax_decoder *decoder, const uint8_t *data, size_t size,
                                    telefax_error **error);
/* Says that no more bytes will come, so that the last rows of a page with no end mark can be read. */
void telefax_decoder_end_input(telefax_decoder *decoder);

enum { TELEFAX_ROW_NONE = -1, TELEFAX_ROW_CLEAN = 0 };

/* Puts the next row in `pixels`. `state` becomes TELEFAX_ROW_CLEAN, a TELEFAX_ROWS_ kind of damage,
 * or TELEFAX_ROW_NONE if the row has not all arrived or the page is done. An error in the data
 * ends the page. */
telefax_status telefax_decoder_read_row(telefax_decoder *decoder, uint8_t *pixels, size_t size,
                                        int pixel_format, int *state, telefax_error **error);
/* 1 if the page has ended and all its rows have been read. */
int telefax_decoder_is_done(const telefax_decoder *decoder);
/* After an end mark, the next page starts this many bytes after the first that was pushed. */
uint64_t telefax_decoder_bytes_consumed(const telefax_decoder *decoder);
void telefax_decoder_free(telefax_decoder *decoder);

/* ---- Writing ---- */

/* Takes all `size` bytes and returns 0, or fails with anything else. It must return: no longjmp
 * and no exception. It must not use the handles of the call that it serves. */
typedef int (*telefax_write_fn)(void *context, const uint8_t *data, size_t size);

/* Writes a page as a raw stream. Several end to end can be read as the pages of one. */
telefax_status telefax_write_raw(const telefax_page *page, const telefax_options *options,
                                 telefax_write_fn write, void *context, telefax_error **error);

/* Starts a file. `context` must stay valid until the writer is finished or freed. */
telefax_status telefax_writer_new(const telefax_options *options, telefax_write_fn write,
                                  void *context, telefax_writer **writer, telefax_error **error);
/* Starts a file that takes the name `path` only when the writer is finished. If pages that were
 * copied from that same file have lost something, such as colour or their damaged data, finishing
 * fails with TELEFAX_INVALID_ARGUMENT, unless these `options` have "force" set to "true". */
telefax_status telefax_writer_to_path(const char *path, const telefax_options *options,
                                      telefax_writer **writer, telefax_error **error);
/* Adds a page, coded as these `options` say, with its resolution, orientation, tags and damage. */
telefax_status telefax_writer_add_page(telefax_writer *writer, const telefax_page *page,
                                       const telefax_options *options, telefax_error **error);
/* Adds a page of a reader as `telefax convert` would: coded data is copied as it is, unless the
 * options or the format need another coding. Under a fax profile a long page becomes several. */
telefax_status telefax_writer_copy_page(telefax_writer *writer, const telefax_reader *reader,
                                        size_t index, const telefax_options *options,
                                        telefax_error **error);
/* What became of the page that was last added or copied, damage included. Valid until the next. */
const telefax_notes *telefax_writer_notes(const telefax_writer *writer);
/* The file is whole only when this has succeeded. The writer must still be freed. */
telefax_status telefax_writer_finish(telefax_writer *writer, telefax_error **error);
void telefax_writer_free(telefax_writer *writer);

/* For output to memory: pass telefax_buffer_write as the callback and a buffer as its context. */
telefax_buffer *telefax_buffer_new(void);
int telefax_buffer_write(void *buffer, const uint8_t *data, size_t size);
/* Valid until the next write. NULL if the buffer is empty. */
const uint8_t *telefax_buffer_data(const telefax_buffer *buffer);
size_t telefax_buffer_size(const telefax_buffer *buffer);
void telefax_buffer_free(telefax_buffer *buffer);

#ifdef __cplusplus
}
#endif

#endif
