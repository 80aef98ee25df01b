#include "base/log.h"

#include <stdarg.h>
#include <stdio.h>

void vgb__log(const struct logger *logger, vgb_log_level level, const char *format, ...) {
    if (!logger->write)
        return;
    struct text text;
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(text.chars, sizeof text.chars, format, arguments);
    va_end(arguments);
    logger->write(logger->user, level, text.chars);
}
