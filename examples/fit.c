/* Fits a survey through the library: fit SURVEY OUTPUT
 * Build: cc fit.c $(pkg-config --cflags --libs trackaxis) */
#include <stdio.h>
#include <trackaxis/trackaxis.h>

int main(int count, char **arguments)
{
    if (count != 3)
        return 2;
    ta_job *job = ta_job_create("fit");
    ta_job_add_input(job, arguments[1]);
    ta_job_set_option(job, "shape", "auto");
    ta_status status = ta_job_run(job, arguments[2]);
    for (size_t i = 0; ta_job_warning(job, i); i++)
        puts(ta_job_warning(job, i));
    puts(status == TA_OK ? ta_job_summary(job, TA_FORMAT_TEXT) : ta_job_error(job));
    ta_job_destroy(job);
    return status != TA_OK;
}
