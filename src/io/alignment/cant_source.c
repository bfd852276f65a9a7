#include "io/alignment/cant_source.h"

#include "io/table/headings.h"

#include <cpl_conv.h>
#include <cpl_vsi.h>
#include <gdal.h>
#include <ogr_api.h>
#include <string.h>

#define ELEMENTS_SUFFIX "_elements"

/* Beside NAME.EXT, or beside NAME_elements.EXT where another layer was written first. */
static const char *path_beside(Pool *pool, const char *path)
{
    const char *extension = strrchr(CPLGetFilename(path), '.');
    if (!extension)
        return NULL;
    VSIStatBufL status;
    int stem = (int)(extension - path);
    const char *beside = format_new(pool, "%.*s_cant%s", stem, path, extension);
    if (VSIStatL(beside, &status) == 0)
        return beside;
    stem -= (int)strlen(ELEMENTS_SUFFIX);
    if (stem < 0 || !starts_with(path + stem, ELEMENTS_SUFFIX))
        return NULL;
    beside = format_new(pool, "%.*s_cant%s", stem, path, extension);
    return VSIStatL(beside, &status) == 0 ? beside : NULL;
}

/* `cant` goes with `elements`; another table NAME in the same file has NAME_cant. */
static const char *layer_within(Pool *pool, GDALDatasetH dataset, const char *elements)
{
    bool is_other = elements && !same_name(elements, "elements") &&
                    GDALDatasetGetLayerByName(dataset, "elements");
    const char *own = format_new(pool, "%s_cant", elements ? elements : "elements");
    const char *found = NULL;
    for (int i = 0; i < GDALDatasetGetLayerCount(dataset); i++) {
        OGRLayerH layer = GDALDatasetGetLayer(dataset, i);
        const char *name = OGR_L_GetName(layer);
        bool is_common = !is_other && word_in(KEYS_CANT, heading_of_text(name).key);
        if ((same_name(name, own) || (is_common && !found)) &&
            OGR_L_GetFeatureCount(layer, TRUE) > 0)
            found = format_new(pool, "%s", name);
    }
    return found;
}

bool find_cant_source(Context *context, Pool *pool, Source elements, bool is_text, Source *cant)
{
    *cant = (Source){0};
    GDALDatasetH dataset = is_text ? NULL : open_dataset(context, pool, elements.path, NULL);
    TRY(is_text || dataset);
    if (dataset && GDALDatasetGetLayerCount(dataset) > 1) {
        cant->layer = layer_within(pool, dataset, elements.layer);
        cant->path = cant->layer ? elements.path : NULL;
    } else {
        cant->path = path_beside(pool, elements.path);
    }
    return !pool->failed || FAIL_MEMORY(context);
}

bool has_no_nulls(const char *path)
{
    return has_extension(path, "tab,mif");
}
