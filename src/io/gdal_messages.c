#include "io/gdal_messages.h"

#include <cpl_error.h>
#include <string.h>

#define MAX_KINDS 5 /* more would bury the run's own warnings */
/* letters; enough to tell messages apart, and short of the values in most */
#define KIND_LENGTH 24

typedef struct {
    char kind[KIND_LENGTH + 1], text[700];
    size_t count;
} HostMessage;

/* Of a fixed size, because GDAL also warns while the pool is being freed. */
typedef struct HostMessages {
    HostMessage items[MAX_KINDS];
    size_t count, others;
    char subject[300];
} HostMessages;

/* Its first letters, apart from what it quotes. */
static void kind_of(const char *message, char *kind)
{
    size_t length = 0;
    for (bool is_quoted = false; *message && length < KIND_LENGTH; message++) {
        is_quoted ^= *message == '\'' || *message == '"';
        if (!is_quoted && ascii_lower(*message) >= 'a' && ascii_lower(*message) <= 'z')
            kind[length++] = *message;
    }
    kind[length] = '\0';
}

static void CPL_STDCALL keep_message(CPLErr level, CPLErrorNum number, const char *message)
{
    HostMessages *messages = CPLGetErrorHandlerUserData();
    HostMessage next = {.count = 1};
    if (level != CE_Warning) {
        CPLQuietErrorHandler(level, number, message);
        return;
    }
    kind_of(message, next.kind);
    for (size_t i = 0; i < messages->count; i++)
        if (strcmp(messages->items[i].kind, next.kind) == 0) {
            messages->items[i].count++;
            return;
        }
    if (messages->count == MAX_KINDS) {
        messages->others++;
        return;
    }
    format_into(next.text, sizeof next.text, "%s%sGDAL says: %s", messages->subject,
                *messages->subject ? ": " : "", message);
    for (char *end = next.text; (end = strpbrk(end, "\r\n"));)
        *end = ' ';
    messages->items[messages->count++] = next;
}

static void stop_listening(void *messages)
{
    (void)messages;
    CPLPopErrorHandler();
}

bool host_listen(Context *context)
{
    HostMessages *messages = POOL_NEW(&context->pool, HostMessages, 1);
    if (!messages)
        return FAIL_MEMORY(context);
    CPLPushErrorHandlerEx(keep_message, messages);
    context->host_messages = pool_own(&context->pool, messages, stop_listening);
    return context->host_messages || FAIL_MEMORY(context);
}

void host_attend(Context *context, const char *path)
{
    HostMessages *messages = context->host_messages;
    if (messages)
        format_into(messages->subject, sizeof messages->subject, "%s", path);
}

void host_pass_on(Context *context)
{
    HostMessages *messages = context->host_messages;
    if (!messages)
        return;
    for (const HostMessage *item = messages->items; item < messages->items + messages->count;
         item++)
        if (item->count > 1)
            warn(context, "%s (and %zu more like it)", item->text, item->count - 1);
        else
            warn(context, "%s", item->text);
    if (messages->others)
        warn(context, "GDAL gave %zu more warning%s; ogrinfo -al on the inputs shows them",
             messages->others, plural(messages->others));
    messages->count = messages->others = 0;
}
