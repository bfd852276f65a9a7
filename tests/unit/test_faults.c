/* The public interface when memory runs out, when it is cancelled, and from two threads. */
#include "base/text.h"
#include "testing.h"

#include <cpl_string.h>
#include <cpl_vsi.h>
#include <locale.h>
#include <pthread.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>
#include <trackaxis/trackaxis.h>

#define FOLDER "/vsimem/faults"
#define LINE "sample_data/line_elements.csv"
#define CURVE "sample_data/koc_r5000.csv"
#define TRIALS 40 /* per call, spread over its allocations */

typedef struct {
    const char *algorithm, *inputs[2], *output, *options[7];
} Call;

static const Call CALLS[] = {
    {"fit", {CURVE}, "out.csv", {"report", FOLDER "/out.html"}},
    {"fit", {"sample_data/survey.csv", "sample_data/survey.txt"}, "out.csv", {"layers", "runs"}},
    {"prepare", {"tests/fuzz/corpus/nmea/run.nmea"}, "out.csv", {NULL}},
    {"curvature", {CURVE}, "out.csv", {NULL}},
    {"directions", {CURVE}, "out.csv", {NULL}},
    {"quality", {CURVE}, "out.csv", {NULL}},
    {"design-curve", {CURVE}, "out.ifc", {"speed", "160"}},
    {"realign", {CURVE}, "out.xml", {"speed", "160", "max-slew", "1", "round-radius", "10"}},
    {"check", {LINE}, "out.csv", {"speed", "140"}},
    {"slews", {LINE, "sample_data/survey.txt"}, "out.csv", {"step", "100"}},
    {"stakeout", {LINE}, "out.txt", {NULL}},
    {"parcels",
     {LINE, "sample_data/parcels.geojson"},
     "out.csv",
     {"width", "9", "where", "idDzialki LIKE '%.1/%'"}},
    {"convert", {"tests/fuzz/corpus/ifc/written.ifc"}, "out.dxf", {NULL}},
    {"convert", {"tests/fuzz/corpus/landxml/written.xml"}, "out.gpkg", {NULL}},
    {"prepare",
     {"tests/cases/standards/pl1965.csv"},
     "out.tab",
     {"crs", "2173", "transformation", "EPSG:1644"}},
};

/* The linker sends the library's own allocations here. The one that counts down to 0 fails. */
/* NOLINTBEGIN(*-reserved-identifier,cert-dcl*,*-non-const-global-variables) */
static atomic_long countdown;
void *__real_calloc(size_t count, size_t size);
void *__real_realloc(void *memory, size_t size);

void *__wrap_calloc(size_t count, size_t size)
{
    return --countdown == 0 ? NULL : __real_calloc(count, size);
}

void *__wrap_realloc(void *memory, size_t size)
{
    return --countdown == 0 ? NULL : __real_realloc(memory, size);
}

/* The C library keeps its list of locale folders. */
TA_API const char *__lsan_default_suppressions(void)
{
    return "leak:__argz_add_sep";
}
/* NOLINTEND(*-reserved-identifier,cert-dcl*,*-non-const-global-variables) */

typedef struct {
    const Call *call;
    const char *folder;
    ta_progress progress;
    void *data;
    ta_status status;
    char summary[4096];
    uint64_t digest; /* of the output, if it is CSV */
    int files;       /* left in the folder */
} Outcome;

static void *perform(void *data)
{
    Outcome *outcome = data;
    const Call *call = outcome->call;
    char path[100];
    format_into(path, sizeof path, "%s/%s", outcome->folder, call->output);
    VSIMkdir(outcome->folder, 0755);
    ta_job *job = ta_job_create(call->algorithm);
    for (int i = 0; i < 2 && call->inputs[i]; i++)
        ta_job_add_input(job, call->inputs[i]);
    for (const char *const *option = call->options; *option; option += 2)
        ta_job_set_option(job, option[0], option[1]);
    ta_job_set_progress(job, outcome->progress, outcome->data);
    outcome->status = ta_job_run(job, path);
    format_into(outcome->summary, sizeof outcome->summary, "%s%s", ta_job_error(job),
                ta_job_summary(job, TA_FORMAT_TEXT));
    ta_job_destroy(job);
    vsi_l_offset size = 0;
    const GByte *bytes =
        has_extension(path, "csv,txt,dxf") ? VSIGetMemFileBuffer(path, &size, FALSE) : NULL;
    for (size_t i = 0; bytes && i < size; i++)
        outcome->digest = 31 * outcome->digest + bytes[i];
    char **names = VSIReadDirRecursive(outcome->folder);
    outcome->files = CSLCount(names);
    CSLDestroy(names);
    VSIRmdirRecursive(outcome->folder);
    return NULL;
}

static Outcome outcome_of(const Call *call)
{
    Outcome outcome = {call, FOLDER, .progress = NULL};
    perform(&outcome);
    return outcome;
}

/* The sanitized build also proves that nothing leaks. */
TEST(a_failed_allocation_gives_an_error_or_the_same_result)
{
    const char *every = getenv("TRACKAXIS_EVERY_ALLOCATION");
    for (const Call *call = CALLS; call < CALLS + COUNT_OF(CALLS); call++) {
        countdown = 0;
        Outcome sound = outcome_of(call);
        long total = -countdown;
        assert_int_equal(sound.status, TA_OK);
        for (long at = 1; at <= total; at += every ? 1 + total / 1500 : 1 + total / TRIALS) {
            countdown = at;
            Outcome hurt = outcome_of(call);
            if (hurt.status == TA_OK
                    ? hurt.digest != sound.digest || strcmp(hurt.summary, sound.summary) != 0
                    : hurt.status != TA_ERROR_MEMORY || hurt.files > 0)
                fail_msg("%s, allocation %ld of %ld: %s", call->algorithm, at, total, hurt.summary);
        }
    }
    countdown = 0;
}

static int cancel_after(double fraction, void *calls)
{
    (void)fraction;
    return --*(int *)calls > 0;
}

TEST(a_cancelled_run_leaves_nothing)
{
    for (const Call *call = CALLS; call < CALLS + COUNT_OF(CALLS); call++)
        for (int limit = 1;; limit *= 3) {
            int calls = limit;
            Outcome outcome = {call, FOLDER, cancel_after, &calls, .files = 0};
            perform(&outcome);
            assert_int_equal(outcome.status, calls > 0 ? TA_OK : TA_ERROR_CANCELLED);
            if (calls > 0)
                break;
            assert_int_equal(outcome.files, 0);
        }
}

TEST(two_threads_get_what_one_does)
{
    for (const Call *call = CALLS + 1; call < CALLS + COUNT_OF(CALLS); call++) {
        Outcome alone = outcome_of(call),
                pair[2] = {{call, FOLDER, .files = 0}, {call, "/vsimem/other", .files = 0}};
        pthread_t thread;
        assert_int_equal(pthread_create(&thread, NULL, perform, &pair[1]), 0);
        perform(&pair[0]);
        pthread_join(thread, NULL);
        assert_string_equal(pair[0].summary, alone.summary);
        assert_true(pair[1].status == TA_OK && pair[0].digest == alone.digest &&
                    pair[1].digest == alone.digest);
    }
}

TEST(a_polish_locale_changes_nothing)
{
    for (const Call *call = CALLS; call < CALLS + COUNT_OF(CALLS); call++) {
        Outcome plain = outcome_of(call);
        assert_non_null(setlocale(LC_ALL, "pl_PL.UTF-8"));
        assert_string_equal(localeconv()->decimal_point, ",");
        Outcome polish = outcome_of(call);
        assert_non_null(setlocale(LC_ALL, "C"));
        assert_string_equal(polish.summary, plain.summary);
        assert_true(polish.digest == plain.digest);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_failed_allocation_gives_an_error_or_the_same_result),
        cmocka_unit_test(a_cancelled_run_leaves_nothing),
        cmocka_unit_test(two_threads_get_what_one_does),
        cmocka_unit_test(a_polish_locale_changes_nothing)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
