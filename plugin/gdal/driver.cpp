/* The OGR driver: runs a job into a GeoPackage in memory, and shows its layers. */
#include "connection.h"
#include "open_options.h"

#include <cstdint>
#include <gdal_priv.h>
#include <memory>
#include <mutex>
#include <ogrsf_frmts.h>
#include <trackaxis/trackaxis.h>

#if GDAL_VERSION_NUM >= GDAL_COMPUTE_VERSION(3, 12, 0)
#define LAYER_CONST const
#else
#define LAYER_CONST
#endif

namespace
{

class Result final : public GDALDataset
{
  public:
    Result() : folder(CPLSPrintf("/vsimem/trackaxis_%p", static_cast<void *>(this)))
    {
        VSIMkdir(folder.c_str(), 0700);
    }

    ~Result() override
    {
        package.reset();
        VSIRmdirRecursive(folder.c_str());
    }

    bool run(ta_job *job)
    {
        const std::string path = folder + "/result.gpkg";
        const ta_status status = ta_job_run(job, path.c_str());
        for (size_t i = 0; ta_job_warning(job, i); i++)
            CPLError(CE_Warning, CPLE_AppDefined, "%s", ta_job_warning(job, i));
        if (status != TA_OK) {
            CPLError(CE_Failure, CPLE_OpenFailed, "%s", ta_job_error(job));
            return false;
        }
        CPLDebug("TrackAxis", "%s", ta_job_summary(job, TA_FORMAT_TEXT));
        package.reset(GDALDataset::Open(path.c_str(),
                                        GDAL_OF_VECTOR | GDAL_OF_INTERNAL | GDAL_OF_VERBOSE_ERROR));
        CPLJSONDocument summary;
        if (!package || !summary.LoadMemory(ta_job_summary(job, TA_FORMAT_JSON)))
            return false;
        for (const auto &layer : summary.GetRoot().GetArray("layers"))
            layers.push_back(package->GetLayerByName(layer.GetString("name").c_str()));
        return true;
    }

    int GetLayerCount() LAYER_CONST override
    {
        return static_cast<int>(layers.size());
    }

    LAYER_CONST OGRLayer *GetLayer(int index) LAYER_CONST override
    {
        return index >= 0 && index < GetLayerCount() ? layers[static_cast<size_t>(index)] : nullptr;
    }

    int TestCapability(const char *capability) LAYER_CONST override
    {
        return EQUAL(capability, ODsCMeasuredGeometries) || EQUAL(capability, "ZGeometries") ||
               EQUAL(capability, ODsCCurveGeometries);
    }

  private:
    std::string folder;
    GDALDatasetUniquePtr package;
    std::vector<OGRLayer *> layers;
};

bool is_connection(const GDALOpenInfo *info)
{
    return STARTS_WITH_CI(info->pszFilename, CONNECTION_PREFIX);
}

int identify(GDALOpenInfo *info)
{
    if (is_connection(info))
        return TRUE;
    const char *start =
        info->nHeaderBytes > 0 ? reinterpret_cast<const char *>(info->pabyHeader) : "";
    return strstr(start, "<LandXML") || strstr(start, ":LandXML ") ||
           (strstr(start, "ISO-10303-21;") &&
            (strstr(start, "IFC4") || CPLString(info->pszFilename).tolower().endsWith(".ifc")));
}

/* Programs add options of their own to every file, as QGIS does NOLOCK, so GDAL only warns. */
void set_option(ta_job *job, const CPLJSONObject &algorithm, const std::string &name,
                const char *value)
{
    if (has_option(algorithm, name))
        ta_job_set_option(job, name.c_str(), value);
    else if (!EQUAL(name.c_str(), "NATIVE_DATA") && !EQUAL(name.c_str(), "NOLOCK"))
        CPLError(CE_Warning, CPLE_NotSupported,
                 "%s has no option %s, which is ignored; `trackaxis %s --help` lists those it has",
                 algorithm.GetString("name").c_str(), name.c_str(),
                 algorithm.GetString("name").c_str());
}

void set_options(ta_job *job, const CPLJSONObject &algorithm, CSLConstList options,
                 const std::string &second_input)
{
    for (; options && *options; options++) {
        const char *equals = strchr(*options, '=');
        const std::string name =
            equals ? std::string(*options, static_cast<size_t>(equals - *options)) : *options;
        const char *value = equals ? equals + 1 : "yes";
        if (EQUAL(name.c_str(), second_input.c_str()))
            ta_job_add_input(job, value);
        else if (algorithm.GetArray("options").IsValid())
            set_option(job, algorithm, name, value);
    }
}

GDALDataset *open(GDALOpenInfo *info)
{
    /* QGIS tries to update first, and then reads: that is no error to print. */
    if (!identify(info) || info->eAccess == GA_Update)
        return nullptr;
    const Connection connection = is_connection(info) ? parse_connection(info->pszFilename)
                                                      : Connection{"convert", info->pszFilename};
    const CPLJSONObject algorithm = describe(connection.algorithm.c_str());
    if (algorithm.GetString("output", "layers") != "layers") {
        CPLError(CE_Failure, CPLE_NotSupported, "%s makes no layers; run it from the command line.",
                 connection.algorithm.c_str());
        return nullptr;
    }
    const CPLJSONArray inputs = algorithm.GetArray("inputs");
    const bool takes_two = inputs.IsValid() && inputs.Size() > 1;
    size_t most = takes_two ? 2 : 1;
    if (inputs.IsValid() && inputs.Size() == 1 && inputs[0].GetBool("several"))
        most = SIZE_MAX;
    const std::unique_ptr<ta_job, void (*)(ta_job *)> job(
        ta_job_create(connection.algorithm.c_str()), ta_job_destroy);
    for (const std::string &input : split_inputs(connection.inputs, most))
        ta_job_add_input(job.get(), input.c_str());
    set_options(job.get(), algorithm, info->papszOpenOptions,
                takes_two ? inputs[1].GetString("name") : "");
    auto result = std::make_unique<Result>();
    return result->run(job.get()) ? result.release() : nullptr;
}

/* Every program that uses GDAL registers the driver, so its options are listed only on demand. */
class Driver final : public GDALDriver
{
  public:
    const char *GetMetadataItem(const char *name, const char *domain) override
    {
        if (name && EQUAL(name, GDAL_DMD_OPENOPTIONLIST))
            list_options();
        return GDALDriver::GetMetadataItem(name, domain);
    }

    decltype(std::declval<GDALDriver>().GetMetadata("")) GetMetadata(const char *domain) override
    {
        list_options();
        return GDALDriver::GetMetadata(domain);
    }

  private:
    void list_options()
    {
        std::call_once(listed, [this] {
            SetMetadataItem(GDAL_DMD_OPENOPTIONLIST, open_option_list().c_str());
        });
    }

    std::once_flag listed;
};

} // namespace

extern "C" TA_API void RegisterOGRTrackAxis()
{
    if (!GDAL_CHECK_VERSION("TrackAxis") || GDALGetDriverByName("TrackAxis"))
        return;
    auto driver = std::make_unique<Driver>();
    driver->SetDescription("TrackAxis");
    driver->SetMetadataItem(GDAL_DMD_LONGNAME, "Railway alignments: trackaxis, LandXML and IFC");
    driver->SetMetadataItem(GDAL_DMD_CONNECTION_PREFIX, CONNECTION_PREFIX);
    driver->SetMetadataItem(GDAL_DMD_EXTENSIONS, "xml landxml ifc");
    for (const char *capability :
         {GDAL_DCAP_VECTOR, GDAL_DCAP_VIRTUALIO, "DCAP_MEASURED_GEOMETRIES", "DCAP_Z_GEOMETRIES",
          "DCAP_CURVE_GEOMETRIES"})
        driver->SetMetadataItem(capability, "YES");
    driver->pfnIdentify = identify;
    driver->pfnOpen = open;
    GetGDALDriverManager()->RegisterDriver(driver.release());
}
