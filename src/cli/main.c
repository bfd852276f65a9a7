/* The command line, on the public interface alone. */
#include "progress.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <trackaxis/trackaxis.h>

enum { EXIT_WRONG_CALL = 2 };

static const char USAGE[] = "trackaxis: railway alignments from survey points\n\n"
                            "Usage: trackaxis ALGORITHM INPUT... OUTPUT [--option value]\n"
                            "       trackaxis ALGORITHM --help\n"
                            "       trackaxis list [--json]\n"
                            "       trackaxis --version\n\n"
                            "Example: trackaxis fit survey.csv line.gpkg\n\n";

static const char COMMON_OPTIONS[] =
    "\nFor every algorithm:\n"
    "  --json      Print the summary as JSON.\n"
    "  --quiet     Print no summary and no progress.\n"
    "  --progress  Print progress as lines, for another program to read.\n";

typedef struct {
    const char *output;
    bool json, quiet, progress_lines;
} Call;

static bool is(const char *argument, const char *word)
{
    return strcmp(argument, word) == 0;
}

static bool has_argument(char **arguments, const char *word)
{
    for (; *arguments && !is(*arguments, "--"); arguments++)
        if (is(*arguments, word))
            return true;
    return false;
}

static int wrong_call(const char *message, const char *argument)
{
    (void)fprintf(stderr, "trackaxis: error: %s %s\n", argument, message);
    return EXIT_WRONG_CALL;
}

static bool describe(FILE *stream, const char *before, const char *algorithm, ta_format format,
                     const char *after)
{
    char *text = ta_describe(algorithm, format);
    if (text)
        (void)fprintf(stream, "%s%s%s", format == TA_FORMAT_TEXT ? before : "", text,
                      format == TA_FORMAT_TEXT ? after : "");
    ta_free(text);
    return text != NULL;
}

/* Takes "--name value", "--name=value" or "--flag", and returns how many arguments that was. */
static int take_option(ta_job *job, char **arguments)
{
    char *name = arguments[0] + 2, *equals = strchr(name, '=');
    if (equals) {
        *equals = '\0';
        ta_job_set_option(job, name, equals + 1);
        return 1;
    }
    if (ta_job_option_is_flag(job, name)) {
        ta_job_set_option(job, name, "yes");
        return 1;
    }
    bool has_value = arguments[1] && strncmp(arguments[1], "--", 2) != 0;
    ta_job_set_option(job, name, has_value ? arguments[1] : "");
    return 1 + has_value;
}

static int take_arguments(ta_job *job, char **arguments, Call *call)
{
    for (bool paths_only = false; *arguments; arguments++) {
        const char *argument = *arguments;
        if (paths_only || argument[0] != '-') {
            if (call->output)
                ta_job_add_input(job, call->output);
            call->output = argument;
        } else if (is(argument, "--"))
            paths_only = true;
        else if (is(argument, "--json"))
            call->json = true;
        else if (is(argument, "--quiet") || is(argument, "-q"))
            call->quiet = true;
        else if (is(argument, "--progress"))
            call->progress_lines = true;
        else if (argument[1] == '-')
            arguments += take_option(job, arguments) - 1;
        else
            return wrong_call("is no option; options start with two dashes", argument);
    }
    return EXIT_SUCCESS;
}

static int run(ta_job *job, char **arguments)
{
    Call call = {0};
    if (take_arguments(job, arguments + 1, &call) != EXIT_SUCCESS)
        return EXIT_WRONG_CALL;
    if (!call.output && !*ta_job_error(job)) {
        describe(stderr, "", arguments[0], TA_FORMAT_TEXT, "\n");
        return wrong_call("needs its inputs and an output", arguments[0]);
    }
    Progress progress = progress_start(call.progress_lines ? PROGRESS_LINES
                                       : call.quiet        ? PROGRESS_NONE
                                                           : PROGRESS_SLOW_RUNS);
    ta_job_set_progress(job, progress_report, &progress);
    ta_status status = ta_job_run(job, call.output);
    progress_end(&progress);
    for (size_t i = 0; ta_job_warning(job, i); i++)
        (void)fprintf(stderr, "trackaxis: warning: %s\n", ta_job_warning(job, i));
    if (status != TA_OK) {
        (void)fprintf(stderr, "trackaxis: error: %s\n", ta_job_error(job));
        if (call.json)
            (void)fputs(ta_job_summary(job, TA_FORMAT_JSON), stdout);
        return status == TA_ERROR_USAGE ? EXIT_WRONG_CALL : EXIT_FAILURE;
    }
    if (call.json || !call.quiet)
        (void)fputs(ta_job_summary(job, call.json ? TA_FORMAT_JSON : TA_FORMAT_TEXT), stdout);
    return EXIT_SUCCESS;
}

static int dispatch(char **arguments)
{
    const char *first = arguments[0];
    ta_format format = has_argument(arguments, "--json") ? TA_FORMAT_JSON : TA_FORMAT_TEXT;
    bool help = has_argument(arguments, "--help") || has_argument(arguments, "-h");
    if (!first) {
        describe(stderr, USAGE, NULL, TA_FORMAT_TEXT, "");
        return EXIT_WRONG_CALL;
    }
    if (is(first, "--version") || is(first, "version"))
        return printf("trackaxis %s\n", ta_version()) > 0 ? EXIT_SUCCESS : EXIT_FAILURE;
    if (is(first, "list") && arguments[1] && !help && format == TA_FORMAT_TEXT)
        return wrong_call("takes only --json", first);
    if (is(first, "help") && arguments[1] && arguments[1][0] != '-') {
        first = *++arguments;
        help = true;
    } else if (is(first, "list") || is(first, "help") || (help && first[0] == '-')) {
        return describe(stdout, is(first, "list") ? "" : USAGE, NULL, format,
                        is(first, "list") ? "" : COMMON_OPTIONS)
                   ? EXIT_SUCCESS
                   : EXIT_FAILURE;
    }
    if (help && describe(stdout, "", first, format, COMMON_OPTIONS))
        return EXIT_SUCCESS;
    ta_job *job = ta_job_create(first);
    int status = run(job, arguments);
    ta_job_destroy(job);
    return status;
}

int main(int count, char **arguments)
{
    int status = dispatch(count > 0 ? arguments + 1 : arguments);
    return fflush(stdout) == 0 || status != EXIT_SUCCESS ? status : EXIT_FAILURE;
}
