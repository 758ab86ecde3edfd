/* Tests of the whole header. It leaves sample.g3, damaged.g3 and expected.tif for the examples. */

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "check.h"

/* `call` must report through `&error`. */
#define FAILS(kind, call) CHECK(failed_with(kind, call))
#define INVALID(call) FAILS(TELEFAX_INVALID_ARGUMENT, call)
/* Options from keys and values. They last until the next. */
#define WITH(...) with((const uint64_t[]){__VA_ARGS__, 0})

enum { WIDTH = 1728, HEIGHT = 60, STRIDE = WIDTH / 8, DESCRIPTION = 270, RECEIVE_TIME = 34910 };

static telefax_error *error;
static telefax_options *options;
static telefax_page *sample;

static int failed_with(telefax_status kind, telefax_status status)
{
    int is_right = status == kind && telefax_error_kind(error) == kind &&
                   strlen(telefax_error_message(error)) > 0;
    telefax_error_free(error);
    error = NULL;
    return is_right;
}

static const telefax_options *with(const uint64_t *pairs)
{
    telefax_options_free(options);
    options = telefax_options_new();
    for (; *pairs; pairs += 2)
        OK(telefax_options_set(options, (int)pairs[0], pairs[1], NULL));
    return options;
}

static telefax_page *draw_sample(void)
{
    static uint8_t grey[HEIGHT][WIDTH];
    telefax_page *page;
    for (int y = 0; y < HEIGHT; y++)
        for (int x = 0; x < WIDTH; x++)
            grey[y][x] = (x * x / 997 + y * 2 + y / 7 * 30) % 61 < 9 && x < 1600 ? 0 : 255;
    OK(telefax_page_from_pixels(WIDTH, HEIGHT, *grey, sizeof grey, WIDTH, TELEFAX_GREY, &page, NULL));
    OK(telefax_page_set_dpi(page, 204, 196, NULL));
    return page;
}

static int has_sample_rows(const telefax_page *page, size_t rows)
{
    return telefax_page_width(page) == WIDTH && telefax_page_height(page) >= rows &&
           memcmp(telefax_page_pixels(page), telefax_page_pixels(sample), rows * STRIDE) == 0;
}

static telefax_buffer *raw_of(const telefax_page *page, const telefax_options *how)
{
    telefax_buffer *buffer = telefax_buffer_new();
    OK(telefax_write_raw(page, how, telefax_buffer_write, buffer, NULL));
    return buffer;
}

static telefax_buffer *tiff_of(const telefax_page *page, int copies, const telefax_options *how)
{
    telefax_buffer *buffer = telefax_buffer_new();
    telefax_writer *writer;
    OK(telefax_writer_new(how, telefax_buffer_write, buffer, &writer, NULL));
    while (copies--)
        OK(telefax_writer_add_page(writer, page, how, NULL));
    OK(telefax_writer_finish(writer, NULL));
    telefax_writer_free(writer);
    return buffer;
}

static size_t size_and_free(telefax_buffer *buffer)
{
    size_t size = telefax_buffer_size(buffer);
    telefax_buffer_free(buffer);
    return size;
}

/* Reads one page, and frees the reader before the page is used. */
static telefax_status read_page(const telefax_buffer *file, const telefax_options *how,
                                size_t index, telefax_page **page)
{
    telefax_reader *reader;
    *page = NULL;
    telefax_status status = telefax_reader_from_memory(
        telefax_buffer_data(file), telefax_buffer_size(file), how, &reader, &error);
    if (status == TELEFAX_OK)
        status = telefax_reader_page(reader, index, page, &error);
    telefax_reader_free(reader);
    return status;
}

/* A copy of the first `size` bytes of `file`, with `count` of them from `start` set to `byte`. */
static telefax_buffer *spoilt(const telefax_buffer *file, size_t size, size_t start, size_t count,
                              uint8_t byte)
{
    telefax_buffer *copy = telefax_buffer_new();
    for (size_t i = 0; i < size; i++)
        OK(telefax_buffer_write(copy, i - start < count ? &byte : telefax_buffer_data(file) + i, 1));
    return copy;
}

static void save(const char *name, const telefax_buffer *buffer)
{
    FILE *file = fopen(name, "wb");
    CHECK(file && fwrite(telefax_buffer_data(buffer), telefax_buffer_size(buffer), 1, file) == 1);
    CHECK(fclose(file) == 0);
}

static void pixel_formats_keep_to_the_stride(void)
{
    static const struct {
        int format;
        size_t size, stride;
        uint8_t bytes[7];
    } cases[] = {
        {TELEFAX_BLACK_IS_1, 3, 2, {0xA0, 7, 0x60}},
        {TELEFAX_BLACK_IS_0, 3, 2, {0x40, 7, 0x80}},
        {TELEFAX_GREY, 7, 4, {0, 255, 0, 7, 255, 0, 0}},
        {TELEFAX_INVERTED_GREY, 7, 4, {255, 0, 255, 7, 0, 255, 255}},
    };
    for (int i = 0; i < 4; i++) {
        size_t size = cases[i].size, stride = cases[i].stride;
        uint8_t *out = memset(malloc(size), 7, size);
        telefax_page *page;
        OK(telefax_page_from_pixels(3, 2, cases[i].bytes, size, stride, cases[i].format, &page, NULL));
        CHECK(memcmp(telefax_page_pixels(page), "\xA0\x60", 2) == 0);
        OK(telefax_page_copy_pixels(page, out, size, stride, cases[i].format, NULL));
        CHECK(memcmp(out, cases[i].bytes, size) == 0);
        INVALID(telefax_page_copy_pixels(page, out, size - 1, stride, cases[i].format, &error));
        telefax_page_free(page);
        free(out);
    }
}

static void options_give_the_standard_bytes(void)
{
    telefax_page *row; /* 3 white, 2 black, 3 white: 1000 11 1000 in MH */
    OK(telefax_page_from_pixels(8, 1, (const uint8_t *)"\x18", 1, 1, TELEFAX_BLACK_IS_1, &row, NULL));
#define GIVES(bytes, how) \
    do { \
        telefax_buffer *out = raw_of(row, how); \
        CHECK(telefax_buffer_size(out) == sizeof bytes - 1); \
        CHECK(memcmp(telefax_buffer_data(out), bytes, sizeof bytes - 1) == 0); \
        telefax_buffer_free(out); \
    } while (0)
#define BARE_MH TELEFAX_OPT_CODING, TELEFAX_MH, TELEFAX_OPT_END_MARK, 0
    GIVES("\x31\xC0\x04\x00\x40", NULL);
    GIVES("\x00\x18\xE0", WITH(BARE_MH));
    GIVES("\x8E\x00", WITH(BARE_MH, TELEFAX_OPT_EOL, 0));
    GIVES("\x00\x01\x8E\x00", WITH(BARE_MH, TELEFAX_OPT_ALIGNMENT, 8));
    GIVES("\x00\x18\x07", WITH(BARE_MH, TELEFAX_OPT_BIT_ORDER, TELEFAX_LSB_FIRST));
    telefax_page_free(row);

#define MR_SIZE(...) size_and_free(raw_of(sample, WITH(TELEFAX_OPT_CODING, TELEFAX_MR, __VA_ARGS__)))
    size_t usual = MR_SIZE(TELEFAX_OPT_SMALLEST, 0);
    CHECK(MR_SIZE(TELEFAX_OPT_K, 4) == usual && MR_SIZE(TELEFAX_OPT_K, 2) != usual);
    CHECK(MR_SIZE(TELEFAX_OPT_SMALLEST, 1) < usual);
    CHECK(MR_SIZE(TELEFAX_OPT_MIN_ROW_BITS, 8000) >= 1000 * HEIGHT);
}

static void raw_streams_are_detected(void)
{
    for (int coding = TELEFAX_MH; coding <= TELEFAX_MMR; coding++) {
        for (int order = TELEFAX_MSB_FIRST; order <= TELEFAX_LSB_FIRST; order++) {
            telefax_buffer *file = raw_of(sample, WITH(TELEFAX_OPT_CODING, coding, TELEFAX_OPT_BIT_ORDER, order));
            telefax_page *page;
            OK(telefax_write_raw(sample, options, telefax_buffer_write, file, NULL));
            OK(read_page(file, NULL, 1, &page));
            CHECK(has_sample_rows(page, HEIGHT) && telefax_page_damage_count(page) == 0);
            CHECK(telefax_page_coding(page) == coding && telefax_page_bit_order(page) == order);
            CHECK(coding == TELEFAX_MMR || !telefax_page_width_is_assumed(page));
            telefax_page_free(page);
            INVALID(read_page(file, NULL, 2, &page));
            telefax_buffer_free(file);
        }
    }
}

static void blank_mmr_has_an_assumed_width(void)
{
    static const uint8_t white[1000][STRIDE];
    telefax_page *blank, *page;
    OK(telefax_page_from_pixels(WIDTH, 1000, *white, sizeof white, STRIDE, TELEFAX_BLACK_IS_1, &blank, NULL));
    telefax_buffer *file = raw_of(blank, NULL);
    OK(read_page(file, WITH(TELEFAX_OPT_CODING, TELEFAX_MMR), 0, &page));
    CHECK(telefax_page_width_is_assumed(page));
    telefax_page_free(page);
    OK(read_page(file, WITH(TELEFAX_OPT_CODING, TELEFAX_MMR, TELEFAX_OPT_WIDTH, 999), 0, &page));
    CHECK(!telefax_page_width_is_assumed(page) && telefax_page_width(page) == 999);
    telefax_page_free(page);
    telefax_page_free(blank);
    telefax_buffer_free(file);
}

static void tiff_keeps_pixels_and_tags(void)
{
    telefax_page *tagged = draw_sample(), *page;
    char text[5];
    OK(telefax_page_set_orientation(tagged, 6, NULL));
    OK(telefax_page_set_tag(tagged, DESCRIPTION, "Zo\xC3\xAB\xC3\xAB", NULL));
    OK(telefax_page_set_tag(tagged, RECEIVE_TIME, "41", NULL));
    for (int big = 0; big <= 1; big++) {
        telefax_buffer *file = tiff_of(tagged, 3, WITH(TELEFAX_OPT_BIG_TIFF, big, TELEFAX_OPT_PAGE_COUNT, 3,
                                       TELEFAX_OPT_CODING, TELEFAX_MR, TELEFAX_OPT_ROWS_PER_STRIP, 7));
        CHECK(telefax_buffer_data(file)[2] == (big ? '+' : '*'));
        OK(read_page(file, NULL, 2, &page));
        CHECK(has_sample_rows(page, HEIGHT) && telefax_page_coding(page) == TELEFAX_MR);
        CHECK(telefax_page_x_dpi(page) == 204 && telefax_page_y_dpi(page) == 196);
        CHECK(telefax_page_orientation(page) == 6);
        CHECK(telefax_page_tag(page, RECEIVE_TIME, text, 5) == 2 && strcmp(text, "41") == 0);
        CHECK(telefax_page_tag(page, DESCRIPTION, text, 4) == 6 && strcmp(text, "Zo") == 0);
        OK(telefax_page_set_tag(page, DESCRIPTION, NULL, NULL));
        CHECK(telefax_page_tag(page, DESCRIPTION, text, 5) == 0 && text[0] == 0);
        telefax_page_free(page);

        FAILS(TELEFAX_LIMIT, read_page(file, WITH(TELEFAX_OPT_MAX_PAGES, 2), 0, &page));
        FAILS(TELEFAX_LIMIT, read_page(file, WITH(TELEFAX_OPT_MAX_WIDTH, WIDTH - 1), 0, &page));
        FAILS(TELEFAX_LIMIT, read_page(file, WITH(TELEFAX_OPT_MAX_PIXELS, 1000), 0, &page));
        telefax_buffer_free(file);
    }
    telefax_page_free(tagged);
}

static void damage_is_reported(void)
{
    telefax_buffer *clean = raw_of(sample, WITH(TELEFAX_OPT_CODING, TELEFAX_MH));
    size_t size = telefax_buffer_size(clean);
    telefax_buffer *file = spoilt(clean, size, size / 2, 6, 0xFF);
    telefax_page *page;
    uint32_t first, count;
    int kind;
    save("sample.g3", clean);
    save("damaged.g3", file);

    OK(read_page(file, WITH(TELEFAX_OPT_ON_DAMAGE, TELEFAX_ON_DAMAGE_CONCEAL), 0, &page));
    CHECK(telefax_page_damage_count(page) == 1);
    OK(telefax_page_damage(page, 0, &first, &count, &kind, NULL));
    CHECK(first > 20 && first < 40 && count <= 2 && kind == TELEFAX_ROWS_CONCEALED);
    CHECK(has_sample_rows(page, first));
    INVALID(telefax_page_damage(page, 1, NULL, NULL, NULL, &error));
    telefax_page_free(page);

    telefax_status status = read_page(file, WITH(TELEFAX_OPT_ON_DAMAGE, TELEFAX_ON_DAMAGE_FAIL), 0, &page);
    CHECK(!page && telefax_error_page(error) == 0 && telefax_error_row(error) == first);
    CHECK(llabs(telefax_error_bit(error) - (long long)size * 4) < 1000);
    CHECK(has_sample_rows(telefax_error_decoded_rows(error), first));
    FAILS(TELEFAX_DAMAGED, status);

    OK(read_page(clean, WITH(TELEFAX_OPT_CONTAINER, TELEFAX_CONTAINER_RAW, TELEFAX_OPT_HEIGHT, HEIGHT + 5), 0, &page));
    OK(telefax_page_damage(page, 0, &first, &count, &kind, NULL));
    CHECK(first == HEIGHT && count == 5 && kind == TELEFAX_ROWS_MISSING);
    telefax_page_free(page);

    FAILS(TELEFAX_UNSUPPORTED, read_page(clean, WITH(TELEFAX_OPT_CONTAINER, TELEFAX_CONTAINER_TIFF), 0, &page));
    telefax_buffer_free(file);
    telefax_buffer_free(clean);
}

static void broken_tiffs_give_errors(void)
{
    telefax_buffer *one = tiff_of(sample, 1, NULL), *two = tiff_of(sample, 2, NULL);
    telefax_buffer *cut = spoilt(two, telefax_buffer_size(one), 0, 0, 0);
    telefax_page *page;
    telefax_reader *reader;
    int seen[TELEFAX_INTERNAL + 1] = {0};
    save("expected.tif", one);

    OK(read_page(cut, NULL, 0, &page));
    CHECK(has_sample_rows(page, HEIGHT));
    telefax_page_free(page);
    FAILS(TELEFAX_MALFORMED, read_page(cut, NULL, 1, &page));

    /* Each byte of the header and the directory in turn. */
    for (size_t i = 0; i < 240; i++) {
        telefax_buffer *file = spoilt(one, 600, i, 1, 0x7F);
        telefax_status status = read_page(file, WITH(TELEFAX_OPT_MAX_PIXELS, 1 << 20), 0, &page);
        CHECK(status == TELEFAX_OK ? page && !error : !page && failed_with(status, status));
        seen[status] = 1;
        telefax_page_free(page);
        telefax_buffer_free(file);
    }
    CHECK(seen[TELEFAX_OK] && seen[TELEFAX_UNSUPPORTED] && !seen[TELEFAX_INTERNAL]);

    FAILS(TELEFAX_MALFORMED, telefax_reader_from_memory(NULL, 0, NULL, &reader, &error));
    FAILS(TELEFAX_MALFORMED, telefax_reader_from_memory((const uint8_t *)"Dear Sir or Madam,\n", 19, NULL, &reader, &error));
    FAILS(TELEFAX_IO, telefax_reader_from_path("no such file", NULL, &reader, &error));
    FAILS(TELEFAX_IO, telefax_reader_from_path(".", NULL, &reader, &error));
    CHECK(!reader);
    telefax_buffer_free(one);
    telefax_buffer_free(two);
    telefax_buffer_free(cut);
}

static telefax_reader *reader_of(const telefax_buffer *file)
{
    telefax_reader *reader;
    OK(telefax_reader_from_memory(telefax_buffer_data(file), telefax_buffer_size(file), NULL, &reader, NULL));
    return reader;
}

/* The first page of `file`, through telefax_writer_copy_page. */
static telefax_buffer *copy_of(const telefax_buffer *file, const telefax_options *how)
{
    telefax_buffer *copy = telefax_buffer_new();
    telefax_reader *reader = reader_of(file);
    telefax_writer *writer;
    OK(telefax_writer_new(how, telefax_buffer_write, copy, &writer, NULL));
    OK(telefax_writer_copy_page(writer, reader, 0, how, NULL));
    INVALID(telefax_writer_copy_page(writer, reader, 1, how, &error));
    OK(telefax_writer_finish(writer, NULL));
    telefax_writer_free(writer);
    telefax_reader_free(reader);
    return copy;
}

static int holds(const telefax_buffer *file, const telefax_buffer *part)
{
    size_t size = telefax_buffer_size(part);
    for (size_t at = 0; at + size <= telefax_buffer_size(file); at++)
        if (memcmp(telefax_buffer_data(file) + at, telefax_buffer_data(part), size) == 0)
            return 1;
    return 0;
}

static void every_format_goes_out_and_comes_in(void)
{
    /* No writer would choose K = 7, so these bytes can only have been copied. */
    telefax_buffer *stream = raw_of(sample, WITH(TELEFAX_OPT_CODING, TELEFAX_MR, TELEFAX_OPT_K, 7));
    const char *formats[] = {"tiff", "raw", "pdf", "png", "pbm"};
    for (int format = 0; format < 5; format++) {
        with((const uint64_t[]){0});
        OK(telefax_options_set_named(options, "to", formats[format], NULL));
        telefax_buffer *copy = copy_of(stream, options);
        telefax_buffer *added = tiff_of(sample, 1, options);
        telefax_page *page;
        CHECK(holds(copy, stream) == (format < 3));
        OK(read_page(copy, NULL, 0, &page));
        CHECK(has_sample_rows(page, HEIGHT) && !telefax_notes_count(telefax_page_notes(page)));
        telefax_page_free(page);
        OK(read_page(added, NULL, 0, &page));
        CHECK(has_sample_rows(page, HEIGHT));
        telefax_page_free(page);
        telefax_buffer_free(copy);
        telefax_buffer_free(added);
    }
    telefax_buffer_free(stream);
}

static void named_options_fit_a_picture_to_a_fax(void)
{
    static const uint8_t pbm[] = "P4 8 8 \x0F\x0F\x0F\x0F\xF0\xF0\xF0\xF0";
    telefax_buffer *picture = telefax_buffer_new(), *fax;
    telefax_page *page;
    OK(telefax_buffer_write(picture, pbm, sizeof pbm - 1));
    with((const uint64_t[]){0});
    OK(telefax_options_set_named(options, "profile", "fax-minimal", NULL));
    OK(telefax_options_set_named(options, "dpi", "standard", NULL));
    INVALID(telefax_options_set_named(options, "profile", "telex", &error));
    INVALID(telefax_options_set_named(options, "colour", "true", &error));
    INVALID(telefax_options_set_named(options, "dpi", NULL, &error));
    fax = copy_of(picture, options);
    OK(read_page(fax, NULL, 0, &page));
    CHECK(telefax_page_width(page) == 1728 && telefax_page_y_dpi(page) == 98);
    CHECK(telefax_page_coding(page) == TELEFAX_MH && telefax_page_bit_order(page) == TELEFAX_LSB_FIRST);
    telefax_page_free(page);
    OK(telefax_options_set_named(options, "max-width", "100", NULL));
    FAILS(TELEFAX_LIMIT, read_page(fax, options, 0, &page));
    telefax_buffer_free(fax);
    telefax_buffer_free(picture);
}

static void a_name_chooses_the_coding_of_a_raw_stream(void)
{
    telefax_writer *writer;
    telefax_reader *reader;
    telefax_decoder *decoder;
    telefax_page *page;
    size_t mh_size = size_and_free(raw_of(sample, WITH(TELEFAX_OPT_CODING, TELEFAX_MH)));
    with((const uint64_t[]){0});
    OK(telefax_options_set_named(options, "coding", "mh", NULL));
    CHECK(size_and_free(raw_of(sample, options)) == mh_size);
    INVALID(telefax_decoder_new(options, &decoder, &error));

    OK(telefax_writer_to_path("named.g3", NULL, &writer, NULL));
    OK(telefax_writer_add_page(writer, sample, NULL, NULL));
    OK(telefax_writer_finish(writer, NULL));
    OK(telefax_reader_from_path("named.g3", NULL, &reader, NULL));
    OK(telefax_reader_page(reader, 0, &page, NULL));
    CHECK(telefax_page_coding(page) == TELEFAX_MH);
    telefax_page_free(page);
    telefax_reader_free(reader);
    telefax_writer_free(writer);
}

static int exists(const char *name)
{
    FILE *file = fopen(name, "rb");
    return file && fclose(file) == 0;
}

static void a_file_appears_when_it_is_whole_with_its_damage_told(void)
{
    telefax_reader *reader;
    telefax_writer *writer;
    remove("whole.pdf");
    OK(telefax_reader_from_path("damaged.g3", NULL, &reader, NULL));
    INVALID(telefax_writer_to_path("whole.doc", NULL, &writer, &error));
    OK(telefax_writer_to_path("whole.pdf", NULL, &writer, NULL));
    OK(telefax_writer_copy_page(writer, reader, 0, NULL, NULL));
    const telefax_notes *notes = telefax_writer_notes(writer);
    CHECK(telefax_notes_count(notes) == 1 && telefax_notes_kind(notes, 0) == TELEFAX_NOTE_DAMAGE);
    CHECK(strstr(telefax_notes_text(notes, 0), "concealed") && !*telefax_notes_text(notes, 1));
    CHECK(!telefax_notes_count(telefax_reader_notes(reader)) && !exists("whole.pdf"));
    OK(telefax_writer_finish(writer, NULL));
    CHECK(exists("whole.pdf"));
    telefax_writer_free(writer);
    telefax_reader_free(reader);
}

static telefax_status rewrite(const char *name, const telefax_options *how)
{
    telefax_reader *reader;
    telefax_writer *writer;
    OK(telefax_reader_from_path(name, NULL, &reader, NULL));
    OK(telefax_writer_to_path(name, how, &writer, NULL));
    OK(telefax_writer_copy_page(writer, reader, 0, NULL, NULL));
    telefax_status status = telefax_writer_finish(writer, &error);
    telefax_writer_free(writer);
    telefax_reader_free(reader);
    return status;
}

static void a_grey_original_is_replaced_only_by_force(void)
{
    FILE *file = fopen("grey.pnm", "wb");
    CHECK(file && fputs("P2 2 2 255 0 90 180 255\n", file) >= 0 && fclose(file) == 0);
    INVALID(rewrite("grey.pnm", NULL));
    with((const uint64_t[]){0});
    OK(telefax_options_set_named(options, "force", "true", NULL));
    OK(rewrite("grey.pnm", options));
    /* It is black and white now, and has nothing more to lose. */
    OK(rewrite("grey.pnm", NULL));
}

static void pushed_bytes_give_the_rows(void)
{
    telefax_buffer *stream = raw_of(sample, WITH(TELEFAX_OPT_CODING, TELEFAX_MR, TELEFAX_OPT_BIT_ORDER, TELEFAX_LSB_FIRST));
    telefax_decoder *decoder;
    uint8_t row[STRIDE];
    int state, rows = 0;
    OK(telefax_decoder_new(options, &decoder, NULL));
    INVALID(telefax_decoder_read_row(decoder, row, STRIDE - 1, TELEFAX_BLACK_IS_1, &state, &error));
    for (size_t i = 0; i < telefax_buffer_size(stream); i++) {
        CHECK(!telefax_decoder_is_done(decoder));
        OK(telefax_decoder_push(decoder, telefax_buffer_data(stream) + i, 1, NULL));
        while (OK(telefax_decoder_read_row(decoder, row, STRIDE, TELEFAX_BLACK_IS_1, &state, NULL)), state != TELEFAX_ROW_NONE)
            CHECK(state == TELEFAX_ROW_CLEAN && !memcmp(row, telefax_page_pixels(sample) + rows++ * STRIDE, STRIDE));
    }
    CHECK(rows == HEIGHT && telefax_decoder_is_done(decoder));
    CHECK(telefax_decoder_bytes_consumed(decoder) == size_and_free(stream));
    telefax_decoder_free(decoder);

    OK(telefax_decoder_new(WITH(TELEFAX_OPT_HEIGHT, 1), &decoder, NULL));
    telefax_decoder_end_input(decoder);
    OK(telefax_decoder_read_row(decoder, row, STRIDE, TELEFAX_BLACK_IS_1, &state, NULL));
    CHECK(state == TELEFAX_ROWS_MISSING);
    telefax_decoder_free(decoder);
}

static int fail_once(void *calls, const uint8_t *data, size_t size)
{
    (void)data, (void)size;
    return ++*(int *)calls == 1;
}

static void a_failed_write_is_never_forgotten(void)
{
    telefax_writer *writer;
    int calls = 0;
    FAILS(TELEFAX_IO, telefax_write_raw(sample, NULL, fail_once, &calls, &error));
    calls = 0;
    OK(telefax_writer_new(NULL, fail_once, &calls, &writer, NULL));
    FAILS(TELEFAX_IO, telefax_writer_add_page(writer, sample, NULL, &error));
    FAILS(TELEFAX_IO, telefax_writer_add_page(writer, sample, NULL, &error));
    CHECK(telefax_writer_finish(writer, NULL) != TELEFAX_OK && calls == 1);
    INVALID(telefax_writer_finish(writer, &error));
    INVALID(telefax_writer_add_page(writer, sample, NULL, &error));
    telefax_writer_free(writer);
}

static void bad_arguments_are_errors(void)
{
    uint8_t byte[1] = {0};
    telefax_page *page = sample;
    INVALID(telefax_page_from_pixels(0, 1, byte, 1, 1, TELEFAX_GREY, &page, &error));
    CHECK(!page);
    INVALID(telefax_page_from_pixels(1, 0, byte, 1, 1, TELEFAX_GREY, &page, &error));
    INVALID(telefax_page_from_pixels(1, 1, byte, 1, 0, TELEFAX_GREY, &page, &error));
    INVALID(telefax_page_from_pixels(1, 3, byte, 1, SIZE_MAX / 2 + 1, TELEFAX_GREY, &page, &error));
    INVALID(telefax_page_from_pixels(1, 1, byte, SIZE_MAX, 1, TELEFAX_GREY, &page, &error));
    INVALID(telefax_page_from_pixels(1, 1, byte, 1, 1, -1, &page, &error));
    INVALID(telefax_options_set(options, 999, 1, &error));
    INVALID(telefax_options_set(options, TELEFAX_OPT_CODING, 0, &error));
    INVALID(telefax_options_set(options, TELEFAX_OPT_ALIGNMENT, 2, &error));
    INVALID(telefax_options_set(options, TELEFAX_OPT_EOL, 2, &error));
    INVALID(telefax_options_set(options, TELEFAX_OPT_WIDTH, (1ull << 32) + 8, &error));
    INVALID(telefax_page_set_dpi(sample, NAN, 0, &error));
    INVALID(telefax_page_set_orientation(sample, 9, &error));
    INVALID(telefax_page_set_tag(sample, 256, "8", &error));
    INVALID(telefax_page_set_tag(sample, RECEIVE_TIME, "long", &error));
    INVALID(telefax_page_set_tag(sample, DESCRIPTION, "\xFF", &error));
}

static void null_is_an_error_or_nothing(void)
{
    uint8_t byte[1] = {0};
    telefax_page *page;
    telefax_reader *reader;
    telefax_writer *writer;
    INVALID(telefax_options_set(NULL, TELEFAX_OPT_K, 1, &error));
    INVALID(telefax_page_from_pixels(1, 1, NULL, 1, 1, TELEFAX_GREY, &page, &error));
    INVALID(telefax_page_from_pixels(1, 1, byte, 1, 1, TELEFAX_GREY, NULL, &error));
    INVALID(telefax_page_copy_pixels(NULL, byte, 1, 1, TELEFAX_GREY, &error));
    INVALID(telefax_page_copy_pixels(sample, NULL, 1 << 20, WIDTH, TELEFAX_GREY, &error));
    INVALID(telefax_page_set_dpi(NULL, 1, 1, &error));
    INVALID(telefax_page_set_orientation(NULL, 1, &error));
    INVALID(telefax_page_set_tag(NULL, DESCRIPTION, "", &error));
    INVALID(telefax_page_damage(NULL, 0, NULL, NULL, NULL, &error));
    INVALID(telefax_reader_from_memory(NULL, 1, NULL, &reader, &error));
    INVALID(telefax_reader_from_memory(byte, 1, NULL, NULL, &error));
    INVALID(telefax_reader_from_path(NULL, NULL, &reader, &error));
    INVALID(telefax_reader_page(NULL, 0, &page, &error));
    INVALID(telefax_write_raw(NULL, NULL, telefax_buffer_write, NULL, &error));
    INVALID(telefax_write_raw(sample, NULL, NULL, NULL, &error));
    INVALID(telefax_writer_new(NULL, NULL, NULL, &writer, &error));
    INVALID(telefax_writer_add_page(NULL, sample, NULL, &error));
    INVALID(telefax_writer_finish(NULL, &error));
    INVALID(telefax_writer_to_path(NULL, NULL, &writer, &error));
    INVALID(telefax_writer_copy_page(NULL, NULL, 0, NULL, &error));
    INVALID(telefax_decoder_new(NULL, NULL, &error));
    INVALID(telefax_decoder_push(NULL, byte, 1, &error));
    INVALID(telefax_decoder_read_row(NULL, byte, 1, TELEFAX_GREY, NULL, &error));
    FAILS(TELEFAX_IO, telefax_write_raw(sample, NULL, telefax_buffer_write, NULL, &error));

    CHECK(!telefax_page_width(NULL) && !telefax_page_height(NULL) && !telefax_page_pixels(NULL));
    CHECK(telefax_page_x_dpi(NULL) == 0 && telefax_page_y_dpi(NULL) == 0);
    CHECK(!telefax_page_orientation(NULL) && !telefax_page_tag(NULL, DESCRIPTION, NULL, 9));
    CHECK(!telefax_page_coding(NULL) && !telefax_page_bit_order(NULL));
    CHECK(!telefax_page_width_is_assumed(NULL) && !telefax_page_damage_count(NULL));
    CHECK(!telefax_reader_page_count(NULL) && !telefax_buffer_data(NULL) && !telefax_buffer_size(NULL));
    CHECK(!telefax_error_kind(NULL) && !*telefax_error_message(NULL) && !telefax_error_decoded_rows(NULL));
    CHECK(telefax_error_page(NULL) == -1 && telefax_error_row(NULL) == -1 && telefax_error_bit(NULL) == -1);
    CHECK(!telefax_page_notes(NULL) && !telefax_reader_notes(NULL) && !telefax_writer_notes(NULL));
    CHECK(!telefax_notes_count(NULL) && !telefax_notes_kind(NULL, 0) && !*telefax_notes_text(NULL, 0));
    CHECK(!telefax_decoder_is_done(NULL) && !telefax_decoder_bytes_consumed(NULL));
    telefax_decoder_end_input(NULL);
    telefax_decoder_free(NULL);
    telefax_error_free(NULL);
    telefax_options_free(NULL);
    telefax_writer_free(NULL);
    telefax_buffer_free(NULL);
}

int main(void)
{
    sample = draw_sample();
    pixel_formats_keep_to_the_stride();
    options_give_the_standard_bytes();
    raw_streams_are_detected();
    blank_mmr_has_an_assumed_width();
    tiff_keeps_pixels_and_tags();
    damage_is_reported();
    broken_tiffs_give_errors();
    every_format_goes_out_and_comes_in();
    named_options_fit_a_picture_to_a_fax();
    a_file_appears_when_it_is_whole_with_its_damage_told();
    a_name_chooses_the_coding_of_a_raw_stream();
    a_grey_original_is_replaced_only_by_force();
    pushed_bytes_give_the_rows();
    a_failed_write_is_never_forgotten();
    bad_arguments_are_errors();
    null_is_an_error_or_nothing();
    telefax_page_free(sample);
    telefax_options_free(options);
    puts(telefax_version());
    return 0;
}
