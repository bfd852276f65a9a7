#include "io/crs/site.h"

#include <cpl_string.h>
#include <ogr_srs_api.h>
#include <proj.h>

static void destroy_context(void *proj)
{
    proj_context_destroy(proj);
}

static void destroy_object(void *object)
{
    proj_destroy(object);
}

static void ignore_message(void *data, int level, const char *message)
{
    (void)data;
    (void)level;
    (void)message;
}

JobSite *site_of(Context *context)
{
    if (context->site)
        return context->site;
    JobSite *site = POOL_NEW(&context->pool, JobSite, 1);
    if (!site || !(site->proj = pool_own(&context->pool, proj_context_create(), destroy_context))) {
        (void)FAIL_MEMORY(context);
        return NULL;
    }
    proj_log_func(site->proj, NULL, ignore_message);
    /* The same database and grids as GDAL's, wherever the host program has put them. */
    char **paths = OSRGetPROJSearchPaths();
    if (paths)
        proj_context_set_search_paths(site->proj, CSLCount(paths), (const char *const *)paths);
    CSLDestroy(paths);
    return context->site = site;
}

void *own_proj(Context *context, void *object)
{
    return pool_own(&context->pool, object, destroy_object);
}
