/* libtiff and spandsp behind one small interface, on memory. Opening is not timed; running is. */

#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include <spandsp.h>
#include <tiffio.h>

enum coding { MH, MR, MMR };

struct peer {
    TIFF *tiff;
    t4_tx_state_t *sender;
    t4_rx_state_t *receiver;
    /* For libtiff the file; for spandsp the rows, with `at` as the next. */
    uint8_t *bytes;
    size_t size, capacity, at;
};

static tmsize_t file_read(thandle_t handle, void *to, tmsize_t count) {
    struct peer *peer = handle;
    size_t left = peer->at < peer->size ? peer->size - peer->at : 0;
    size_t taken = (size_t)count < left ? (size_t)count : left;
    memcpy(to, peer->bytes + peer->at, taken);
    peer->at += taken;
    return (tmsize_t)taken;
}

static tmsize_t file_write(thandle_t handle, void *from, tmsize_t count) {
    struct peer *peer = handle;
    size_t end = peer->at + (size_t)count;
    if (end > peer->capacity) {
        peer->capacity = 2 * end;
        peer->bytes = realloc(peer->bytes, peer->capacity);
    }
    memcpy(peer->bytes + peer->at, from, (size_t)count);
    peer->at = end;
    peer->size = end > peer->size ? end : peer->size;
    return count;
}

static toff_t file_seek(thandle_t handle, toff_t offset, int whence) {
    struct peer *peer = handle;
    return peer->at = offset + (whence == SEEK_CUR ? peer->at : whence == SEEK_END ? peer->size : 0);
}

static toff_t file_size(thandle_t handle) { return ((struct peer *)handle)->size; }

static int file_close(thandle_t handle) { return handle == NULL; }

static int file_map(thandle_t handle, void **base, toff_t *size) {
    *base = ((struct peer *)handle)->bytes;
    *size = file_size(handle);
    return 1;
}

static TIFF *open_in_memory(struct peer *peer, const char *mode) {
    peer->at = 0;
    return TIFFClientOpen("memory", mode, peer, file_read, file_write, file_seek, file_close, file_size, file_map, NULL);
}

static void describe(TIFF *tiff, int coding, uint32_t width, uint32_t height) {
    TIFFSetField(tiff, TIFFTAG_IMAGEWIDTH, width);
    TIFFSetField(tiff, TIFFTAG_IMAGELENGTH, height);
    TIFFSetField(tiff, TIFFTAG_ROWSPERSTRIP, height);
    TIFFSetField(tiff, TIFFTAG_BITSPERSAMPLE, 1);
    TIFFSetField(tiff, TIFFTAG_PHOTOMETRIC, PHOTOMETRIC_MINISWHITE);
    /* At this resolution both libraries take K = 4. */
    TIFFSetField(tiff, TIFFTAG_XRESOLUTION, 204.0);
    TIFFSetField(tiff, TIFFTAG_YRESOLUTION, 196.0);
    TIFFSetField(tiff, TIFFTAG_RESOLUTIONUNIT, RESUNIT_INCH);
    TIFFSetField(tiff, TIFFTAG_COMPRESSION, coding == MMR ? COMPRESSION_CCITTFAX4 : COMPRESSION_CCITTFAX3);
    if (coding == MR)
        TIFFSetField(tiff, TIFFTAG_GROUP3OPTIONS, GROUP3OPT_2DENCODING);
}

struct peer *libtiff_open_encoder(int coding, uint32_t width, uint32_t height) {
    struct peer *peer = calloc(1, sizeof *peer);
    peer->tiff = open_in_memory(peer, "w");
    describe(peer->tiff, coding, width, height);
    return peer;
}

size_t libtiff_encode(struct peer *peer, const uint8_t *rows, size_t size, uint8_t *coded, size_t room) {
    if (TIFFWriteEncodedStrip(peer->tiff, 0, (void *)rows, (tmsize_t)size) < 0)
        return 0;
    size_t length = TIFFGetStrileByteCount(peer->tiff, 0);
    length = length < room ? length : room;
    memcpy(coded, peer->bytes + TIFFGetStrileOffset(peer->tiff, 0), length);
    return length;
}

struct peer *libtiff_open_decoder(int coding, uint32_t width, uint32_t height, const uint8_t *coded, size_t size) {
    struct peer *peer = libtiff_open_encoder(coding, width, height);
    TIFFWriteRawStrip(peer->tiff, 0, (void *)coded, (tmsize_t)size);
    TIFFClose(peer->tiff);
    peer->tiff = open_in_memory(peer, "r");
    return peer;
}

void libtiff_decode(struct peer *peer, uint8_t *rows, size_t size) {
    TIFFReadEncodedStrip(peer->tiff, 0, rows, (tmsize_t)size);
}

static int spandsp_coding(int coding) {
    return coding == MH ? T4_COMPRESSION_ITU_T4_1D : coding == MR ? T4_COMPRESSION_ITU_T4_2D : T4_COMPRESSION_ITU_T6;
}

static int give_row(void *handle, uint8_t row[], size_t length) {
    return (int)file_read(handle, row, (tmsize_t)length);
}

static int take_row(void *handle, const uint8_t row[], size_t length) {
    struct peer *peer = handle;
    if (length > 0 && peer->at + length <= peer->size)
        memcpy(peer->bytes + peer->at, row, length);
    peer->at += length;
    return 0;
}

/* spandsp takes the width from a file, even when the rows come from memory. */
struct peer *spandsp_open_encoder(int coding, uint32_t width) {
    struct peer *peer = calloc(1, sizeof *peer);
    char name[] = "/tmp/telefax-bench-XXXXXX";
    TIFF *tiff = TIFFFdOpen(mkstemp(name), name, "w");
    describe(tiff, MMR, width, 1);
    TIFFWriteRawStrip(tiff, 0, "\x80", 1);
    TIFFClose(tiff);
    peer->sender = t4_tx_init(NULL, name, -1, -1);
    unlink(name);
    t4_tx_set_tx_encoding(peer->sender, spandsp_coding(coding));
    t4_tx_set_row_read_handler(peer->sender, give_row, peer);
    return peer;
}

size_t spandsp_encode(struct peer *peer, const uint8_t *rows, size_t size, uint8_t *coded, size_t room) {
    peer->bytes = (uint8_t *)rows, peer->size = size, peer->at = 0;
    size_t length = t4_tx_start_page(peer->sender) ? 0 : (size_t)t4_tx_get_chunk(peer->sender, coded, (int)room);
    peer->bytes = NULL;
    return length;
}

struct peer *spandsp_open_decoder(int coding, uint32_t width) {
    struct peer *peer = calloc(1, sizeof *peer);
    char name[] = "/tmp/telefax-bench-XXXXXX";
    close(mkstemp(name));
    peer->receiver = t4_rx_init(NULL, name, T4_COMPRESSION_ITU_T6);
    unlink(name);
    t4_rx_set_rx_encoding(peer->receiver, spandsp_coding(coding));
    t4_rx_set_image_width(peer->receiver, (int)width);
    t4_rx_set_row_write_handler(peer->receiver, take_row, peer);
    return peer;
}

void spandsp_decode(struct peer *peer, const uint8_t *coded, size_t length, uint8_t *rows, size_t size) {
    peer->bytes = rows, peer->size = size, peer->at = 0;
    t4_rx_start_page(peer->receiver);
    t4_rx_put_chunk(peer->receiver, coded, (int)length);
    t4_rx_end_page(peer->receiver);
    peer->bytes = NULL;
}

void peer_close(struct peer *peer) {
    if (peer->tiff)
        TIFFClose(peer->tiff);
    if (peer->sender)
        t4_tx_free(peer->sender);
    if (peer->receiver)
        t4_rx_free(peer->receiver);
    free(peer->bytes);
    free(peer);
}
