#include "base/context.h"

#include <math.h>
#include <string.h>

#ifdef _OPENMP
#include <omp.h>
#endif

void set_failure(Context *context, ta_status status, const char *format, ...)
{
    if (context->status != TA_OK)
        return;
    context->status = status;
    va_list arguments;
    va_start(arguments, format);
    format_list(context->error, sizeof context->error, format, arguments);
    va_end(arguments);
}

void forget_failure(Context *context)
{
    context->status = TA_OK;
    context->error[0] = '\0';
}

void prefix_failure(Context *context, const char *format, ...)
{
    if (context->status != TA_ERROR_INPUT)
        return;
    char prefix[sizeof context->error], cause[sizeof context->error];
    va_list arguments;
    va_start(arguments, format);
    format_list(prefix, sizeof prefix, format, arguments);
    va_end(arguments);
    memcpy(cause, context->error, sizeof cause);
    format_into(context->error, sizeof context->error, "%s: %s", prefix, cause);
}

static void add_message(Pool *pool, Messages *messages, const char *format, va_list arguments)
{
    Text text = {.pool = pool};
    text_format_list(&text, format, arguments);
    (void)LIST_PUSH(pool, *messages, text_string(&text));
}

void warn(Context *context, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    add_message(&context->pool, &context->warnings, format, arguments);
    va_end(arguments);
}

void note(Context *context, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    add_message(&context->pool, &context->notes, format, arguments);
    va_end(arguments);
}

void begin_stage(Context *context, double from, double to)
{
    context->stage_from = from;
    context->stage_to = to;
}

static double overall_fraction(const Context *context, double fraction)
{
    return context->stage_from + (context->stage_to - context->stage_from) * fmin(fraction, 1);
}

bool keep_going(Context *context, double fraction)
{
    Context *root = context;
    while (root->parent)
        root = root->parent;
    int stop = 0;
    if (root->progress && !context->quiet) {
        root->fraction = fmax(root->fraction, overall_fraction(context, fraction));
        stop = !root->progress(root->fraction, root->progress_data);
    }
    /* The flag belongs to one run, so only that run's tasks can meet here. */
#ifdef _OPENMP
#pragma omp critical(ta_cancel)
#endif
    {
        root->cancelled |= stop;
        stop = root->cancelled;
    }
    if (stop)
        set_failure(context, TA_ERROR_CANCELLED, "cancelled");
    return !stop;
}

/* Within a parallel loop: whether this is the thread that began it. */
static bool is_calling_thread(void)
{
#ifdef _OPENMP
    return omp_get_thread_num() == 0;
#else
    return true;
#endif
}

Context *run_tasks(Context *context, size_t count, Task task, void *data)
{
    Context *tasks = POOL_NEW(&context->pool, Context, count);
    if (!tasks) {
        (void)FAIL_MEMORY(context);
        return NULL;
    }
    ptrdiff_t i; /* MSVC takes no declaration in the header of a parallel loop */
#ifdef _OPENMP
#pragma omp parallel for schedule(dynamic) if (count > 1)
#endif
    for (i = 0; i < (ptrdiff_t)count; i++) {
        tasks[i].parent = context;
        tasks[i].quiet = context->quiet || !is_calling_thread();
        begin_stage(&tasks[i], overall_fraction(context, (double)i / (double)count),
                    overall_fraction(context, (double)(i + 1) / (double)count));
        task(&tasks[i], (size_t)i, data);
    }
    return tasks;
}

bool context_join(Context *task)
{
    Context *parent = task->parent;
    for (size_t i = 0; i < task->warnings.count; i++)
        warn(parent, "%s", task->warnings.items[i]);
    for (size_t i = 0; i < task->notes.count; i++)
        note(parent, "%s", task->notes.items[i]);
    parent->pool.failed |= task->pool.failed;
    pool_adopt(&parent->pool, &task->pool);
    if (task->status != TA_OK)
        set_failure(parent, task->status, "%s", task->error);
    return task->status == TA_OK;
}

bool end_trial(Context *trial)
{
    if (trial->pool.failed)
        (void)FAIL_MEMORY(trial->parent);
    if (trial->status > TA_ERROR_INPUT)
        set_failure(trial->parent, trial->status, "%s", trial->error);
    pool_free(&trial->pool);
    return trial->parent->status == TA_OK;
}
