#include "io/output/staging.h"

#include "io/output/hidden_folder.h"

#include <cpl_conv.h>
#include <cpl_string.h>
#include <cpl_vsi.h>
#include <errno.h>
#include <string.h>

const char *file_name_of(const char *path)
{
    return CPLGetFilename(path);
}

const char *staging_target(const Staging *staging, const char *name)
{
    Text path = {.pool = &staging->context->pool};
    text_add_bytes(&path, staging->target,
                   (size_t)(file_name_of(staging->target) - staging->target));
    text_add(&path, name);
    return text_string(&path);
}

static bool exists(const char *path)
{
    VSIStatBufL status;
    return VSIStatL(path, &status) == 0;
}

static bool is_same_file(const char *a, const char *b)
{
    VSIStatBufL first, second;
    if (VSIStatL(a, &first) != 0 || VSIStatL(b, &second) != 0)
        return false;
    /* Windows and GDAL's virtual files have no inode numbers. */
    if (first.st_ino != 0 && !starts_with(a, "/vsi"))
        return first.st_ino == second.st_ino && first.st_dev == second.st_dev;
    return same_name(file_name_of(a), file_name_of(b)) && first.st_size == second.st_size &&
           first.st_mtime == second.st_mtime;
}

bool staging_check(const Staging *staging, const char *name)
{
    const char *path = staging_target(staging, name);
    VSIStatBufL status;
    if (VSIStatL(path, &status) != 0)
        return true;
    for (size_t i = 0; i < staging->inputs.count; i++)
        if (is_same_file(path, staging->inputs.items[i]))
            return FAIL_OUTPUT(
                staging->context,
                "%s is also an input, and inputs are never changed; give another name", path);
    if (!VSI_ISREG(status.st_mode) && !(VSI_ISDIR(status.st_mode) && has_extension(path, "gdb")))
        return FAIL_OUTPUT(staging->context, "%s is a folder or a device; give the name of a file",
                           path);
    return staging->overwrite ||
           FAIL_OUTPUT(
               staging->context, "%s exists; add --overwrite to replace %s, or give another name",
               path, has_extension(path, "gpkg") ? "the layers that trackaxis wrote in it" : "it");
}

static void discard(void *handle)
{
    const Staging *staging = handle;
    if (staging->folder)
        (void)VSIRmdirRecursive(staging->folder);
    (void)VSIRmdirRecursive(staging->memory);
}

static bool fail_to_write(const Staging *staging, const char *name)
{
    return FAIL_OUTPUT(
        staging->context,
        "%s cannot be written (%s); check that its folder exists, is writable and has room",
        staging_target(staging, name), errno ? VSIStrerror(errno) : "no reason given");
}

bool staging_open(Context *context, const char *target, bool overwrite, Messages inputs,
                  Staging **result)
{
    Staging *staging = *result = POOL_NEW(&context->pool, Staging, 1);
    if (!staging)
        return FAIL_MEMORY(context);
    const char *name = hidden_folder_name(&context->pool, staging);
    *staging = (Staging){.context = context,
                         .target = target,
                         .memory = format_new(&context->pool, "/vsimem/%s-memory", name),
                         .overwrite = overwrite,
                         .inputs = inputs};
    const char *folder = staging_target(staging, name);
    if (context->pool.failed || !pool_own(&context->pool, staging, discard))
        return FAIL_MEMORY(context);
    if (!*file_name_of(target))
        return FAIL_OUTPUT(context, "\"%s\" is not the name of a file", target);
    TRY(staging_check(staging, file_name_of(target)));
    remove_stale_folders(context, staging_target(staging, ""));
    errno = 0;
    if (VSIMkdir(folder, 0755) != 0)
        return fail_to_write(staging, file_name_of(target));
    staging->folder = folder;
    (void)VSIMkdir(staging->memory, 0755);
    return true;
}

const char *staging_path(Staging *staging, const char *name, bool in_memory)
{
    if (!staging_check(staging, name))
        return NULL;
    const char *path = format_new(&staging->context->pool, "%s/%s",
                                  in_memory ? staging->memory : staging->folder, name);
    if (staging->context->pool.failed)
        (void)FAIL_MEMORY(staging->context);
    return staging->context->pool.failed ? NULL : path;
}

bool staging_write(Staging *staging, const char *name, const char *bytes, size_t count)
{
    const char *path = staging_path(staging, name, false);
    TRY(path);
    errno = 0;
    VSILFILE *file = VSIFOpenL(path, "wb");
    bool written =
        file && (count == 0 || VSIFWriteL(bytes, 1, count, file) == count) && VSIFFlushL(file) == 0;
    written &= file && VSIFCloseL(file) == 0;
    return written || fail_to_write(staging, name);
}

static void destroy_list(void *list)
{
    CSLDestroy(list);
}

static bool list_files(Context *context, const char *folder, Messages *names)
{
    char **list = pool_own(&context->pool, VSIReadDir(folder), destroy_list);
    *names = (Messages){0};
    for (char **name = list; name && *name; name++)
        if (strcmp(*name, ".") != 0 && strcmp(*name, "..") != 0)
            (void)LIST_PUSH(&context->pool, *names, *name);
    return !context->pool.failed || FAIL_MEMORY(context);
}

bool staging_flush(Staging *staging)
{
    Messages names;
    TRY(list_files(staging->context, staging->memory, &names));
    for (size_t i = 0; i < names.count; i++) {
        const char *path = staging_path(staging, names.items[i], true);
        vsi_l_offset size = 0;
        TRY(path);
        const GByte *bytes = VSIGetMemFileBuffer(path, &size, FALSE);
        TRY(staging_write(staging, names.items[i], (const char *)bytes, (size_t)size));
        (void)VSIUnlink(path);
    }
    return true;
}

typedef struct {
    const char *from, *to;
} Move;

typedef LIST(Move) Moves;

/* Files that describe the old one, and would be applied to the new. */
static void set_aside_companions(const Staging *staging, const char *name, Moves *moves)
{
    static const char *const JOURNALS[] = {"-wal", "-shm", "-journal"};
    static const char *const SIDECARS[] = {"qix", "sbn", "sbx", "prj", "qpj"};
    Pool *pool = &staging->context->pool;
    bool shapefile = has_extension(name, "shp"), database = has_extension(name, "gpkg,sqlite,db");
    size_t count = shapefile ? COUNT_OF(SIDECARS) : database ? COUNT_OF(JOURNALS) : 0;
    for (size_t i = 0; i < count; i++) {
        const char *other = format_new(pool, "%.*s%s", (int)strlen(name) - (shapefile ? 3 : 0),
                                       name, shapefile ? SIDECARS[i] : JOURNALS[i]);
        Move move = {staging_target(staging, other),
                     format_new(pool, "%s/%s.stale", staging->folder, other)};
        if (exists(move.from) && !exists(format_new(pool, "%s/%s", staging->folder, other)))
            (void)LIST_PUSH(pool, *moves, move);
    }
}

static bool plan_moves(Staging *staging, bool may_be_undone, Moves *moves)
{
    Pool *pool = &staging->context->pool;
    Messages names;
    TRY(list_files(staging->context, staging->folder, &names));
    for (size_t i = 0; i < names.count; i++) {
        const char *name = names.items[i], *target = staging_target(staging, name);
        TRY(staging_check(staging, name));
        set_aside_companions(staging, name, moves);
        /* A lone file is replaced in one step, which not even a kill can split. */
        if (exists(target) && (names.count > 1 || may_be_undone || has_extension(name, "gdb")))
            (void)LIST_PUSH(
                pool, *moves,
                ((Move){target, format_new(pool, "%s/%s." SET_ASIDE, staging->folder, name)}));
        (void)LIST_PUSH(pool, *moves,
                        ((Move){format_new(pool, "%s/%s", staging->folder, name), target}));
    }
    return !pool->failed || FAIL_MEMORY(staging->context);
}

static bool try_move(Move move)
{
    errno = 0;
    /* Windows does not rename over a file. */
    return VSIRename(move.from, move.to) == 0 ||
           (errno == EEXIST && VSIUnlink(move.to) == 0 && VSIRename(move.from, move.to) == 0);
}

bool staging_commit(Staging *const *stagings, size_t count)
{
    Staging *staging = stagings[count - 1];
    bool in_place = staging->commit_in_place != NULL;
    Moves moves = {0};
    size_t moved = 0;
    for (size_t i = 0; i < count - in_place; i++)
        TRY(plan_moves(stagings[i], in_place, &moves));
    while (moved < moves.count && try_move(moves.items[moved]))
        moved++;
    if (moved < moves.count)
        (void)fail_to_write(staging, file_name_of(staging->target));
    else if (!in_place || staging->commit_in_place(staging->change))
        return true;
    while (moved-- > 0)
        (void)VSIRename(moves.items[moved].to, moves.items[moved].from);
    return false;
}
