#ifndef VGB_TOOLS_JSON_H
#define VGB_TOOLS_JSON_H

/* Prints before, then text as a JSON string, or null for NULL. Bytes that are not UTF-8 become U+FFFD. */
void print_json_string(const char *before, const char *text);

#endif
