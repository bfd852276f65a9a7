#include "engine/documents.h"
#include "engine/run.h"
#include "io/alignment/exchange.h"
#include "testing.h"

#include <string.h>

static size_t warnings_on_writing(Document document, size_t size)
{
    Run run = {.output.document = document};
    Pool *pool = &run.context.pool;
    Text text = {.pool = pool, .data = POOL_NEW(pool, char, size + 1), .length = size};
    assert_non_null(text.data);
    assert_true(
        staging_open(&run.context, "/vsimem/large.xml", false, (Messages){0}, &run.output.staging));
    assert_true(write_document(&run, NULL, &text));
    size_t count = run.context.warnings.count;
    assert_true(count == 0 || strstr(run.context.warnings.items[0], "over the limit of 256 MB"));
    pool_free(pool);
    return count;
}

TEST(a_file_too_large_to_read_back_is_warned_of)
{
    assert_int_equal(warnings_on_writing(DOCUMENT_LANDXML, 1000), 0);
    assert_int_equal(warnings_on_writing(DOCUMENT_LANDXML, MAX_EXCHANGE_BYTES + 1), 1);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_file_too_large_to_read_back_is_warned_of),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
