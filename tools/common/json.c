#include "json.h"

#include <stdio.h>

/* The length of the well-formed UTF-8 sequence of two or more bytes at bytes, or 0. */
static int sequence_length(const unsigned char *bytes) {
    const unsigned char lead = bytes[0];
    const int length = lead >= 0xf5 ? 0 : lead >= 0xf0 ? 4 : lead >= 0xe0 ? 3 : lead >= 0xc2 ? 2 : 0;
    const unsigned char low = lead == 0xe0 ? 0xa0 : lead == 0xf0 ? 0x90 : 0x80;
    const unsigned char high = lead == 0xed ? 0x9f : lead == 0xf4 ? 0x8f : 0xbf;
    for (int i = 1; i < length; i++)
        if (bytes[i] < (i == 1 ? low : 0x80) || bytes[i] > (i == 1 ? high : 0xbf))
            return 0;
    return length;
}

void print_json_string(const char *before, const char *text) {
    printf("%s%s", before, text ? "\"" : "null");
    if (!text)
        return;
    for (const unsigned char *at = (const unsigned char *)text; *at; at++) {
        const int length = sequence_length(at);
        if (length) {
            printf("%.*s", length, (const char *)at);
            at += length - 1;
        } else if (*at < ' ' || *at >= 0x7f) {
            printf("\\u%04x", *at > 0x7f ? 0xfffdU : *at);
        } else {
            printf(*at == '"' || *at == '\\' ? "\\%c" : "%c", *at);
        }
    }
    putchar('"');
}
