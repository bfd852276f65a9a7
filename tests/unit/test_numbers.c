#include "testing.h"

#include "base/number.h"
#include "base/pool.h"

TEST(numbers_are_read_as_people_write_them)
{
    const struct {
        const char *text;
        double value;
    } cases[] = {{"12.5", 12.5},
                 {"12,5", 12.5},
                 {"6 500 123,25", 6500123.25},
                 {"1,234,567.5", 1234567.5},
                 {"\xE2\x88\x92"
                  "3",
                  -3},
                 {"12.", 12},
                 {"1e-3", 0.001}};
    double value = 0;
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        assert_true(parse_number(cases[i].text, &value));
        assert_near(value, cases[i].value, 0);
    }
    const char *const wrong[] = {"", "-", "nan", "inf", "1e999", "1.2.3", "12 m", "0x10"};
    for (size_t i = 0; i < COUNT_OF(wrong); i++)
        assert_false(parse_number(wrong[i], &value));
}

TEST(kilometrage_reads_and_rounds)
{
    double value = 0;
    assert_true(parse_station("12+345,67", &value));
    assert_near(value, 12345.67, 1e-9);
    assert_true(parse_station("km -0+120", &value));
    assert_near(value, -120, 0);
    assert_string_equal(chainage_text(999.996).text, "1+000.00");
    assert_string_equal(chainage_text(-5.5).text, "-0+005.50");
}

TEST(exact_numbers_read_back_the_same)
{
    Random random = {1};
    for (int i = 0; i < 20000; i++) {
        double value = random_normal(&random) * pow(10, random_uniform(&random, -12, 12)), back = 0;
        assert_true(parse_number(exact_number(value).text, &back));
        assert_near(back, value, 0);
    }
}

TEST(the_median_has_half_the_values_on_each_side)
{
    Random random = {2};
    for (size_t count = 1; count < 200; count += 2) {
        double values[200];
        size_t below = 0, above = 0;
        for (size_t i = 0; i < count; i++)
            values[i] = floor(random_uniform(&random, 0, 30));
        double middle = median(values, count);
        for (size_t i = 0; i < count; i++) {
            below += values[i] < middle;
            above += values[i] > middle;
        }
        assert_true(below <= count / 2 && above <= count / 2);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(numbers_are_read_as_people_write_them),
        cmocka_unit_test(kilometrage_reads_and_rounds),
        cmocka_unit_test(exact_numbers_read_back_the_same),
        cmocka_unit_test(the_median_has_half_the_values_on_each_side)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
