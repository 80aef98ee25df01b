/* Device and driver UUIDs. All zeros means unknown, which is no mismatch. */
#ifndef VGB_BASE_UUID_H
#define VGB_BASE_UUID_H

#include <stdbool.h>
#include <stdio.h>
#include <string.h>
#include <vgb/common.h>

struct uuid_text {
    char chars[2 * VK_UUID_SIZE + 1];
};

static inline bool uuid_is_known(const uint8_t uuid[VK_UUID_SIZE]) {
    static const uint8_t zeros[VK_UUID_SIZE];
    return memcmp(uuid, zeros, VK_UUID_SIZE) != 0;
}

static inline bool uuids_may_match(const uint8_t a[VK_UUID_SIZE], const uint8_t b[VK_UUID_SIZE]) {
    return !uuid_is_known(a) || !uuid_is_known(b) || memcmp(a, b, VK_UUID_SIZE) == 0;
}

static inline struct uuid_text uuid_text(const uint8_t uuid[VK_UUID_SIZE]) {
    struct uuid_text text;
    for (size_t i = 0; i < VK_UUID_SIZE; i++)
        (void)snprintf(text.chars + 2 * i, 3, "%02x", uuid[i]);
    return text;
}

#endif
