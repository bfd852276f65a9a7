#include "base/json.h"

#include "base/number.h"

#include <math.h>

static void add_quoted(Text *text, const char *value)
{
    text_add(text, "\"");
    for (const char *c = value; *c; c++) {
        if (*c == '"' || *c == '\\')
            text_format(text, "\\%c", *c);
        else if ((unsigned char)*c < 0x20)
            text_format(text, "\\u%04x", *c);
        else
            text_add_bytes(text, c, 1);
    }
    text_add(text, "\"");
}

static void begin_member(Json *json, const char *key)
{
    if (json->depth > 0)
        text_format(&json->text, "%s\n%*s", json->has_member ? "," : "", 2 * json->depth, "");
    if (key) {
        add_quoted(&json->text, key);
        text_add(&json->text, ": ");
    }
    json->has_member = true;
}

void json_open(Json *json, const char *key, char bracket)
{
    begin_member(json, key);
    text_add_bytes(&json->text, &bracket, 1);
    json->depth++;
    json->has_member = false;
}

void json_close(Json *json, char bracket)
{
    json->depth--;
    if (json->has_member)
        text_format(&json->text, "\n%*s", 2 * json->depth, "");
    text_format(&json->text, "%c%s", bracket, json->depth ? "" : "\n");
    json->has_member = true;
}

void json_string(Json *json, const char *key, const char *value)
{
    begin_member(json, key);
    if (value)
        add_quoted(&json->text, value);
    else
        text_add(&json->text, "null");
}

void json_number(Json *json, const char *key, double value)
{
    begin_member(json, key);
    text_add(&json->text, isfinite(value) ? exact_number(value).text : "null");
}

void json_count(Json *json, const char *key, size_t value)
{
    json_number(json, key, (double)value);
}

void json_bool(Json *json, const char *key, bool value)
{
    begin_member(json, key);
    text_add(&json->text, value ? "true" : "false");
}
