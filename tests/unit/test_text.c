/* The library's printf against that of the C library, in the C locale. */
#include "base/text.h"
#include "testing.h"

#include <limits.h>
#include <stdio.h>
#include <string.h>

static void assert_as_printf(const char *format, ...) PRINTF_LIKE(1);

static void assert_as_printf(const char *format, ...)
{
    char ours[2000], theirs[2000];
    va_list arguments;
    va_start(arguments, format);
    size_t length = format_list(ours, sizeof ours, format, arguments);
    va_end(arguments);
    va_start(arguments, format);
    int expected = vsnprintf(theirs, sizeof theirs, format, arguments);
    va_end(arguments);
    assert_string_equal(ours, theirs);
    assert_int_equal(length, expected);
}

TEST(integers_of_every_length_are_read_whole)
{
    assert_as_printf("%ld %lu %lx %s", LONG_MIN, ULONG_MAX, LONG_MAX, "end");
    assert_as_printf("%lld %zu %td %jd %s", LLONG_MIN, SIZE_MAX, PTRDIFF_MIN, INTMAX_MAX, "end");
    assert_as_printf("%i, %o, %04X, %hd, %c, 5%% %s", -3, 8U, 255U, (short)-2, 'x', "end");
}

TEST(reals_of_every_kind_are_read_whole)
{
    assert_as_printf("%E %G %lf %.2Lf %a %+8.2f %s", 1e-9, 1e20, 0.5, 2.25L, 0.75, 3.0, "end");
    assert_as_printf("%f %F %.*f %.*f", -INFINITY, NAN, 1, 0.26, -1, 0.26);
}

TEST(strings_are_padded_and_cut_at_any_length)
{
    char text[1000] = {0};
    memset(text, 'x', sizeof text - 1);
    assert_as_printf("[%5s] [%-5s] [%*s] [%6.2s] [%.0s] %p", "ab", "ab", -4, "a", "abc", "a",
                     (void *)text);
    assert_as_printf("%.*s|%-1010s|", 700, text, text);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(integers_of_every_length_are_read_whole),
        cmocka_unit_test(reals_of_every_kind_are_read_whole),
        cmocka_unit_test(strings_are_padded_and_cut_at_any_length),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
