/* Every accepted encoding gives the same text. */
#include "core/io/source.h"
#include "tests/support/harness.h"

#include <stdlib.h>
#include <string.h>

typedef struct sample {
    const char *bytes;
    size_t size;
    const char *expected;
} sample;

#define SAMPLE(bytes, expected)                                                                    \
    {                                                                                              \
        bytes, sizeof(bytes) - 1, expected                                                         \
    }

static void texts_are_decoded(void)
{
    static const sample samples[] = {
        SAMPLE("", ""),
        SAMPLE("a\r\nb\rc\n\r\nd\x1A", "a\nb\nc\n\nd"),
        SAMPLE("\xEF\xBB\xBFλ’\r\n", "λ’\n"),
        SAMPLE("\xFF\xFE\xBB\x03\r\0\n\0\x3D\xD8\x80\xDE", "λ\n🚀"),
        SAMPLE("\xFE\xFF\x03\xBB\0y", "λy"),
        SAMPLE("y\0\xBB\x03", "yλ"),
        SAMPLE("\0y\x03\xBB", "yλ"),
        SAMPLE("\xFF\xFE\0\0\xBB\x03\0\0", "λ"),
        SAMPLE("\0\0\xFE\xFF\0\0\x03\xBB", "λ"),
        SAMPLE("y\x92\x92\x92\x92 \x96 20 \xB0 \x80", "y’’’’ – 20 ° €"),
        SAMPLE("\x96 2\xD7\xB5 \x96", "– 2×µ –"),
        SAMPLE("λ Zo\xEB μ", "λ Zoë μ"),
        SAMPLE("a # \xC1\xE0\xEB\xEA\xE0\n\xE9", "a # Áàë??\né"),
    };
    for (size_t i = 0; i < sizeof samples / sizeof *samples; i++) {
        hv_source source = hv_source_bytes("f", samples[i].bytes, samples[i].size);
        hv_buffer text = {0};
        hybvp_error error;
        REQUIRE_OK(hv_source_read(&source, 100, &text, &error), &error);
        CHECK_THAT(strcmp(text.bytes, samples[i].expected) == 0, "%zu gave %s", i, text.bytes);
        free(text.bytes);
    }
}

static void what_is_no_text_is_refused_at_its_place(void)
{
    static const sample samples[] = {
        SAMPLE("ab\nλλ\0c", "f:2:3: control character U+0000"),
        SAMPLE("a: \xC1\xE0\xEB\xEA\xE0", "f:1:7: the encoding is not UTF-8 or Windows-1252"),
        SAMPLE("\x81", "f:1:1: the encoding is not"),
        SAMPLE("\xFF\xFEy\0y", "f:1:2: the encoding is not valid UTF-16"),
        SAMPLE("\xFF\xFEy\0\x3D\xD8y\0", "f:1:2: the encoding is not valid UTF-16"),
        SAMPLE("PK\3\4\x14\0", "workbook"),
        SAMPLE("longer than sixteen bytes", "larger than the limit"),
    };
    for (size_t i = 0; i < sizeof samples / sizeof *samples; i++) {
        hv_source source = hv_source_bytes("f", samples[i].bytes, samples[i].size);
        hv_buffer text = {0};
        hybvp_error error = {0};
        CHECK_STATUS(hv_source_read(&source, 16, &text, &error), HYBVP_BAD_INPUT, &error);
        CHECK_CONTAINS(error.message, samples[i].expected);
        free(text.bytes);
    }
}

static void an_endless_file_stops_at_the_limit(void)
{
    hv_source source = hv_source_file("/dev/zero");
    hv_buffer text = {0};
    hybvp_error error;
    CHECK_STATUS(hv_source_read(&source, 1 << 20, &text, &error), HYBVP_BAD_INPUT, &error);
    CHECK_CONTAINS(error.message, "limit of 1 MiB");
    free(text.bytes);
}

HV_TESTS(HV_TEST(texts_are_decoded), HV_TEST(what_is_no_text_is_refused_at_its_place),
         HV_TEST(an_endless_file_stops_at_the_limit));
