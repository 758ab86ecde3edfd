/* Puts files, and mutations of them, through reading, copying and live decoding on several threads.
 *
 *     stress MUTATIONS FILE...
 *
 * Any status but TELEFAX_INTERNAL is right, so long as all threads get the same from one reader.
 */

#include <pthread.h>
#include <string.h>

#include "check.h"

enum { THREADS = 3, MAX_PAGES = 2, PACKET = 53, PUSHED_BYTES = 4000 };

struct job {
    telefax_reader *reader;
    const uint8_t *data;
    size_t size;
    uint64_t digest;
};

/* FNV-1a. */
static int digest_bytes(void *digest, const uint8_t *data, size_t size)
{
    uint64_t value = *(uint64_t *)digest;
    while (size--)
        value = (value ^ *data++) * 0x100000001B3u;
    *(uint64_t *)digest = value;
    return 0;
}

static int is_ok(struct job *job, telefax_status status)
{
    uint8_t byte = (uint8_t)status;
    CHECK(status != TELEFAX_INTERNAL);
    digest_bytes(&job->digest, &byte, 1);
    return status == TELEFAX_OK;
}

static void read_and_copy(struct job *job)
{
    telefax_options *options = telefax_options_new();
    telefax_writer *writer;
    telefax_page *page;
    OK(telefax_options_set_named(options, "to", "pdf", NULL));
    OK(telefax_writer_new(options, digest_bytes, &job->digest, &writer, NULL));
    for (size_t i = 0; i < telefax_reader_page_count(job->reader) && i < MAX_PAGES; i++) {
        if (is_ok(job, telefax_reader_page(job->reader, i, &page, NULL)))
            digest_bytes(&job->digest, telefax_page_pixels(page),
                         (size_t)(telefax_page_width(page) + 7) / 8 * telefax_page_height(page));
        telefax_page_free(page);
        is_ok(job, telefax_writer_copy_page(writer, job->reader, i, NULL, NULL));
    }
    is_ok(job, telefax_writer_finish(writer, NULL));
    telefax_writer_free(writer);
    telefax_options_free(options);
}

static void push(struct job *job)
{
    telefax_options *options = telefax_options_new();
    telefax_decoder *decoder;
    uint8_t row[1728 / 8];
    int state;
    OK(telefax_options_set(options, TELEFAX_OPT_CODING, TELEFAX_MH + job->size % 3, NULL));
    OK(telefax_decoder_new(options, &decoder, NULL));
    for (size_t at = 0; at + PACKET <= job->size && at < PUSHED_BYTES; at += PACKET) {
        OK(telefax_decoder_push(decoder, job->data + at, PACKET, NULL));
        while (is_ok(job, telefax_decoder_read_row(decoder, row, sizeof row, TELEFAX_BLACK_IS_1, &state, NULL)) &&
               state != TELEFAX_ROW_NONE)
            digest_bytes(&job->digest, row, sizeof row);
    }
    telefax_decoder_free(decoder);
    telefax_options_free(options);
}

static void *work(void *job)
{
    read_and_copy(job);
    push(job);
    return NULL;
}

/* Whether the file opened. */
static int run(const uint8_t *data, size_t size)
{
    telefax_options *options = telefax_options_new();
    struct job jobs[THREADS] = {{NULL, data, size, 0}};
    pthread_t threads[THREADS];
    OK(telefax_options_set(options, TELEFAX_OPT_MAX_PIXELS, 1 << 26, NULL));
    int opened = is_ok(jobs, telefax_reader_from_memory(data, size, options, &jobs[0].reader, NULL));
    telefax_options_free(options);
    for (int i = 1; i < THREADS; i++)
        jobs[i] = jobs[0];
    for (int i = 0; i < THREADS; i++)
        CHECK(pthread_create(&threads[i], NULL, work, &jobs[i]) == 0);
    for (int i = 0; i < THREADS; i++)
        CHECK(pthread_join(threads[i], NULL) == 0 && jobs[i].digest == jobs[0].digest);
    telefax_reader_free(jobs[0].reader);
    return opened;
}

static uint8_t *read_file(const char *name, size_t *size)
{
    FILE *file = fopen(name, "rb");
    CHECK(file && fseek(file, 0, SEEK_END) == 0);
    *size = (size_t)ftell(file);
    rewind(file);
    uint8_t *data = malloc(*size + 1);
    CHECK(data && fread(data, 1, *size, file) == *size && fclose(file) == 0);
    return data;
}

int main(int argc, char **argv)
{
    int runs = 0, opened = 0;
    CHECK(argc > 2);
    srand(1);
    for (int i = 2; i < argc; i++) {
        size_t size;
        uint8_t *data = read_file(argv[i], &size);
        /* The mutations add up. Half of them lie near the ends, where the structure is. */
        for (int round = 0; round <= atoi(argv[1]) && size > 0; round++, runs++) {
            opened += run(data, size);
            size_t at = (size_t)rand() % (round % 2 || size < 256 ? size : 256);
            data[rand() % 2 ? at : size - 1 - at] ^= (uint8_t)(1 << rand() % 8);
        }
        free(data);
    }
    printf("stress: %d inputs, of which %d opened\n", runs, opened);
    CHECK(opened > 0);
    return 0;
}
