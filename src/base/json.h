/* Writes indented JSON. Pass a NULL key inside an array and for the outermost value. */
#ifndef TA_BASE_JSON_H
#define TA_BASE_JSON_H

#include "base/text.h"

typedef struct {
    Text text;
    int depth;
    bool has_member;
} Json;

/* `bracket` is '{' or '[' to open, '}' or ']' to close. */
void json_open(Json *json, const char *key, char bracket);
void json_close(Json *json, char bracket);
/* NULL and numbers that are not finite become null. */
void json_string(Json *json, const char *key, const char *value);
void json_number(Json *json, const char *key, double value);
void json_count(Json *json, const char *key, size_t value);
void json_bool(Json *json, const char *key, bool value);

#endif
