#include "io/output/hidden_folder.h"

#include "io/gdal_session.h"

#include <cpl_multiproc.h>
#include <cpl_string.h>
#include <cpl_vsi.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#define PREFIX ".trackaxis-"
/* s without a change; far over the longest run, and any difference between two machines' clocks. */
#define STALE_AGE (2 * 24 * 3600.0)

/* Equal for two runs only if each can see whether the other lives: one boot of one machine, one
 * container and one user. 0 where the system does not tell. */
static uint64_t process_space(void)
{
    char boot[40];
    VSIStatBufL space, self;
    peek_file("/proc/sys/kernel/random/boot_id", boot, sizeof boot);
    if (!*boot || VSIStatL("/proc/self/ns/pid", &space) != 0 || VSIStatL("/proc/self", &self) != 0)
        return 0;
    return (strtoull(boot, NULL, 16) << 32 | (uint32_t)space.st_ino) + (uint64_t)self.st_uid;
}

const char *hidden_folder_name(Pool *pool, const void *owner)
{
    return format_new(pool, PREFIX "%x-%zx-%llx", (unsigned)CPLGetCurrentProcessID(),
                      (size_t)(uintptr_t)owner, (unsigned long long)process_space());
}

static bool is_hidden_folder(const char *name)
{
    return starts_with(name, PREFIX) && strchr(name + strlen(PREFIX), '-') &&
           !name[strlen(PREFIX) + strspn(name + strlen(PREFIX), "0123456789abcdef-")];
}

static bool has_dead_owner(Pool *pool, const char *name)
{
    VSIStatBufL status;
    uint64_t space = process_space();
    unsigned long process = strtoul(name + strlen(PREFIX), NULL, 16);
    return space != 0 && strtoull(strrchr(name, '-') + 1, NULL, 16) == space &&
           VSIStatL(format_new(pool, "/proc/%lu", process), &status) != 0;
}

static bool is_old(const char *path)
{
    VSIStatBufL status;
    return VSIStatL(path, &status) == 0 && difftime(time(NULL), status.st_mtime) > STALE_AGE;
}

/* A link would lead the removal elsewhere. */
static bool lies_in(Pool *pool, const char *folder, const char *parent)
{
    VSIStatBufL above, expected;
    return VSIStatL(format_new(pool, "%s/..", folder), &above) == 0 &&
           VSIStatL(parent, &expected) == 0 && above.st_ino == expected.st_ino &&
           above.st_dev == expected.st_dev;
}

static void remove_if_stale(Context *context, Pool *scratch, const char *path, const char *name)
{
    char **files = VSIReadDir(path);
    bool is_idle = is_old(path), holds_earlier_output = false;
    for (char **file = files; file && *file; file++) {
        is_idle &= strcmp(*file, "..") == 0 || is_old(format_new(scratch, "%s/%s", path, *file));
        holds_earlier_output |= has_extension(*file, SET_ASIDE);
    }
    CSLDestroy(files);
    if (!(is_idle || has_dead_owner(scratch, name)) || scratch->failed)
        return;
    if (holds_earlier_output)
        warn(context,
             "a run was killed while it replaced its output, and the earlier files are in %s; "
             "take what you need, and delete that folder",
             path);
    else
        (void)VSIRmdirRecursive(path);
}

void remove_stale_folders(Context *context, const char *beside)
{
    Pool scratch = {.owner = &context->pool};
    const char *parent = *beside ? beside : ".";
    char **names = starts_with(beside, "/vsi") ? NULL : VSIReadDir(parent);
    for (char **name = names; name && *name; name++) {
        const char *path =
            is_hidden_folder(*name) ? format_new(&scratch, "%s%s", beside, *name) : NULL;
        if (path && lies_in(&scratch, path, parent))
            remove_if_stale(context, &scratch, path, *name);
    }
    CSLDestroy(names);
    pool_free(&scratch);
}
