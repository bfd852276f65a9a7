#include "io/gdal_session.h"

#include "io/gdal_messages.h"

#include <cpl_conv.h>
#include <cpl_multiproc.h>
#include <cpl_vsi.h>
#include <gdal.h>
#include <stdint.h>
#include <string.h>
#include <time.h>

#define LOCK_WAIT 1000.0 /* s; GDAL's own value for "as long as it takes" */

/* Callers' threads may arrive together, and GDAL's list of drivers belongs to the whole process. So
 * does this lock, which is the library's only static state. */
static void register_drivers(void)
{
    static CPLMutex *lock; /* NOLINT(cppcoreguidelines-avoid-non-const-global-variables) */
    bool locked = CPLCreateOrAcquireMutex(&lock, LOCK_WAIT);
    if (!GDALGetDriverByName("GPKG"))
        GDALAllRegister();
    if (locked)
        CPLReleaseMutex(lock);
}

void host_enter(void)
{
    CPLPushErrorHandler(CPLQuietErrorHandler);
    register_drivers();
    CPLErrorReset();
}

void host_leave(void)
{
    CPLErrorReset();
    CPLPopErrorHandler();
}

const char *host_reason(void)
{
    const char *message = CPLGetLastErrorMsg();
    return *message ? message : "GDAL gives no reason";
}

typedef struct {
    const char *name, *value;
} SavedOption;

static void restore_option(void *saved)
{
    const SavedOption *option = saved;
    CPLSetThreadLocalConfigOption(option->name, option->value);
}

void host_set_option(Pool *pool, const char *name, const char *value)
{
    SavedOption *saved = POOL_NEW(pool, SavedOption, 1);
    if (!saved)
        return;
    const char *old = CPLGetThreadLocalConfigOption(name, NULL);
    *saved = (SavedOption){name, old ? pool_copy_text(pool, old) : NULL};
    if (pool_own(pool, saved, restore_option))
        CPLSetThreadLocalConfigOption(name, value);
}

/* The name without the first of these marks that it holds. */
static const char *without_order(Pool *pool, const char *name, const char **first)
{
    static const char *const MARKS[] = {"|first=easting", "|first=northing"};
    for (size_t i = 0; i < COUNT_OF(MARKS); i++) {
        const char *mark = strstr(name, MARKS[i]);
        if (mark) {
            *first = strchr(MARKS[i], '=') + 1;
            return format_new(pool, "%.*s%s", (int)(mark - name), name, mark + strlen(MARKS[i]));
        }
    }
    return name;
}

Source source_of(Pool *pool, const char *name)
{
    static const char MARK[] = "|layername=";
    Source source = {0};
    source.path = without_order(pool, name, &source.first);
    const char *mark = strstr(source.path, MARK);
    if (mark) {
        source.layer = mark + strlen(MARK);
        source.path = format_new(pool, "%.*s", (int)(mark - source.path), source.path);
    }
    return source;
}

/* Such as PG:dbname=survey; a Windows drive has one letter only. */
static bool is_connection(const char *path)
{
    size_t prefix = strspn(path, "ABCDEFGHIJKLMNOPQRSTUVWXYZ");
    return prefix >= 2 && path[prefix] == ':';
}

bool check_readable(Context *context, const char *path)
{
    VSIStatBufL status;
    if (VSIStatL(path, &status) != 0)
        return is_connection(path) || FAIL(context, "there is no such file; check the path");
    if (VSI_ISREG(status.st_mode) && status.st_size == 0)
        return FAIL(context, "the file is empty; save or export it again");
    return true;
}

void peek_file(const char *path, char *start, size_t size)
{
    VSILFILE *file = VSIFOpenL(path, "rb");
    size_t count = file ? VSIFReadL(start, 1, size - 1, file) : 0, kept = 0;
    for (size_t i = 0; i < count; i++)
        if (start[i])
            start[kept++] = start[i];
    start[kept] = '\0';
    if (file)
        (void)VSIFCloseL(file);
}

bool read_file(Context *context, Pool *pool, const char *path, size_t limit, Text *content)
{
    VSILFILE *file = VSIFOpenL(path, "rb");
    if (!file)
        return FAIL(context, "the file cannot be opened; check its permissions");
    *content = (Text){.pool = pool};
    char block[16384];
    VSIStatBufL status;
    bool fits = VSIStatL(path, &status) != 0 || (uint64_t)status.st_size <= limit;
    for (size_t count = 0; fits && (count = VSIFReadL(block, 1, sizeof block, file)) > 0;) {
        text_add_bytes(content, block, count);
        fits = content->length <= limit;
    }
    (void)VSIFCloseL(file);
    if (!fits)
        return FAIL(context, "the file is over the limit of %zu MB; export the alignments alone",
                    limit >> 20);
    text_add(content, "");
    return !pool->failed || FAIL_MEMORY(context);
}

NumberText time_now(void)
{
    NumberText text;
    struct tm now;
    time_t seconds = time(NULL);
    VSIGMTime(&seconds, &now);
    format_into(text.text, sizeof text.text, "%04d-%02d-%02dT%02d:%02d:%02d", now.tm_year + 1900,
                now.tm_mon + 1, now.tm_mday, now.tm_hour, now.tm_min, now.tm_sec);
    return text;
}

static void close_dataset(void *dataset)
{
    GDALClose(dataset);
}

void *own_dataset(Pool *pool, void *dataset)
{
    return pool_own(pool, dataset, close_dataset);
}

void *open_dataset(Context *context, Pool *pool, const char *path, const char *const *options)
{
    /* A short EPSG code gives the same order in every version of GML; see layer_order.c. */
    static const char *const GML_OPTIONS[] = {"WRITE_GFS=NO", "DOWNLOAD_SCHEMA=NO",
                                              "CONSIDER_EPSG_AS_URN=YES", NULL};
    static const char *const GML_DRIVER[] = {"GML", NULL};
    GDALDriverH driver = GDALIdentifyDriverEx(path, GDAL_OF_VECTOR, GML_DRIVER, NULL);
    if (!options && driver)
        options = GML_OPTIONS;
    host_attend(context, path);
    /* GDAL would drop a shift that the user has added to a datum it knows. */
    host_set_option(pool, "OSR_STRIP_TOWGS84", "NO");
    CPLErrorReset();
    GDALDatasetH dataset =
        GDALOpenEx(path, GDAL_OF_VECTOR | GDAL_OF_VERBOSE_ERROR, NULL, options, NULL);
    if (!dataset)
        set_failure(context, TA_ERROR_INPUT,
                    "GDAL cannot read it (%s); save it as GeoPackage or CSV", host_reason());
    else if (!(dataset = own_dataset(pool, dataset)))
        (void)FAIL_MEMORY(context);
    return dataset;
}
