/* Tables as spreadsheets and scripts save them. */
#include "core/io/buffer.h"
#include "tests/support/harness.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static hybvp_table *open_table(const char *text)
{
    hybvp_table *table = NULL;
    hybvp_error error = {0};
    hybvp_status status = hybvp_table_read_text("t.csv", text, strlen(text), &table, &error);
    CHECK_THAT(status == HYBVP_OK, "%s gave %s", text, error.message);
    return table;
}

static void expect_refusal(const char *text, const char *message)
{
    hybvp_table *table = NULL;
    hybvp_error error = {0};
    CHECK_STATUS(hybvp_table_read_text("t.csv", text, strlen(text), &table, &error),
                 HYBVP_BAD_INPUT, &error);
    CHECK_CONTAINS(error.message, message);
    hybvp_table_free(table);
}

static void every_form_gives_the_same_table(void)
{
    static const char *const forms[] = {
        "k,c\n0.5,-2\n1500,0.25\n",
        "\xEF\xBB\xBFk,c\r\n0.5,-2\r\n1500,0.25",
        "k,c\r.5,-2.\r+1.5E+03,2.5D-1\r",
        "k;c\n0,5;-2\n1500;0,25\n",
        "k;c\n0.5;-2\n1500;0.25\n",
        "k\tc\n0,5\t-2\n1,5E+03\t0,25\n",
        "k|c\n0.5|-2\n1500|0.25\n",
        "k   c\n0.5  -2\n 1500 0.25 \n",
        "\"k\",\"c\"\n\"0,5\",\"-2\"\n\"1500\", \"0,25\" \n",
        "k , c \n 0.5,\t−2\n１５００,\u00A00.25\n",
        "sep=;\nk;c\n0,5;-2\n1500;0,25\n",
        "\n\nk,c,\n\n0.5,-2,\n,,\n   \n1500,0.25,\n,,\n",
        "Spring study\nk,c\n0.5,-2\n1500,0.25\n",
        "Spring study,\n,\nk,c\n0.5,-2\n1500,0.25\n",
        "Springs, second run\nk,c\n0.5,-2\n1500,0.25\n",
        "Springs, dampers; all\nk;c\n0,5;-2\n1500;0,25\n",
        "\"A title\non two lines, 2\"\nRun,7\n\nk,c\n0.5,-2\n1500,0.25\n",
        "The 5\" pipe\nk,c\n0.5,-2\n1500,0.25\n",
        "# Exported: today\nk,c\n# a \"note\n0.5,-2\n#9,9\n1500,0.25\n",
        "# k,c\n5.0e-01,-2.0e+00\n1.5e+03,2.5e-01\n",
        "# k c\n5.0e-01 -2.0e+00\n1.5e+03 2.5e-01\n",
        ",k,c\n0,0.5,-2\n1,1500,0.25\n",
        "\"\",\"k\",\"c\"\n\"1\",0.5,-2\n\"2\",1500,0.25\n",
        ",,\n,k,c\n,0.5,-2\n,1500,0.25\n",
        "```csv\nk,c\n0.5,-2\n1500,0.25\n```\n",
    };
    for (size_t i = 0; i < sizeof forms / sizeof *forms; i++) {
        hybvp_table *table = open_table(forms[i]);
        if (table && CHECK_THAT(hybvp_table_n_rows(table) == 2 && hybvp_table_n_columns(table) == 2,
                                "wrong size from %s", forms[i])) {
            const double *first = hybvp_table_row(table, 0);
            const double *second = hybvp_table_row(table, 1);
            CHECK_THAT(strcmp(hybvp_table_column_name(table, 0), "k") == 0 &&
                           strcmp(hybvp_table_column_name(table, 1), "c") == 0 && first[0] == 0.5 &&
                           first[1] == -2 && second[0] == 1500 && second[1] == 0.25,
                       "misread %s", forms[i]);
            CHECK(!hybvp_table_row(table, 2) && !hybvp_table_column_name(table, 2));
        }
        hybvp_table_free(table);
    }
}

static void a_lone_column_and_certain_marks(void)
{
    static const char *const forms[] = {"k\n1.125\n",       "Study\n\nk\n1,125\n2,5\n",
                                        "k;c\n1,125;2\n",   "k;c\n1.125;0.5\n",
                                        "k,\n1.125,\n2,\n", "k\t c\n1.125\t1\n"};
    for (size_t i = 0; i < sizeof forms / sizeof *forms; i++) {
        hybvp_table *table = open_table(forms[i]);
        REQUIRE(table);
        CU_ASSERT_STRING_EQUAL(hybvp_table_column_name(table, 0), "k");
        CHECK(hybvp_table_row(table, 0)[0] == 1.125);
        CHECK(hybvp_table_header_line(table) == (i == 1 ? 3 : 1));
        hybvp_table_free(table);
    }
}

static void a_column_of_text_is_kept_and_marked(void)
{
    hybvp_table *table = open_table("Remarks,k\n\"soft, \"\"new\"\"\",1\n,2\n");
    REQUIRE(table);
    hybvp_error error = {0};
    CHECK(isnan(hybvp_table_row(table, 0)[0]) && hybvp_table_row(table, 1)[1] == 2);
    CHECK(hybvp_table_check_column(table, 1, &error) == HYBVP_OK);
    CHECK(hybvp_table_check_column(table, 0, &error) == HYBVP_BAD_INPUT);
    CHECK_CONTAINS(error.message, "t.csv:2:1: 'soft, ");
    hybvp_table_free(table);
}

static void mistakes_and_ambiguities_get_their_place(void)
{
    static const char *const cases[][2] = {
        {"", "t.csv:1:1: no row of numbers"},
        {"k,c\n", "no row of numbers"},
        {"1,2\n3,4\n", "t.csv:1:1: the header is missing"},
        {"k,c,k\n1,2,3\n", "t.csv:1:5: the column 'k' is repeated"},
        {"k,c\n0,5,2\n", "t.csv:2:5: '2' is in column 3, which has no name"},
        {",k\n0,1\n5,2\n", "t.csv:3:1: '5' is in column 1"},
        {"k,c\n1,2\n3\n", "t.csv:3:1: column 'c' has no value"},
        {"k,c\n1,\n3,4\n", "t.csv:2:3: column 'c' has no value"},
        {"k,c\n#DIV/0!,2\n3,4\n", "t.csv:2:1: '#DIV/0!' in column 'k' is not a finite number"},
        {"k,c\n1,2\n####,4\n", "t.csv:3:1: '####'"},
        {"k,c\n1,2\n#N/A,4\n", "t.csv:3:1: '#N/A'"},
        {"k\nNaN\n2\n", "t.csv:2:1: 'NaN'"},
        {"k\nn/a\n2\n", "t.csv:2:1: 'n/a'"},
        {"k\n#DIV/0!\n2\n", "t.csv:2:1: '#DIV/0!'"},
        {"k\n1\ninf\n", "t.csv:3:1: 'inf'"},
        {"k\n1\n1e999\n", "t.csv:3:1: '1e999'"},
        {"k\n1\n0x10\n", "t.csv:3:1: '0x10'"},
        {"k\n1\n5%\n", "no unit, formula or thousands separator"},
        {"k,c\n1,2\nTotal,2\n", "t.csv:3:1: 'Total'"},
        {"k;c\n1;2\n1.234,5;2\n", "t.csv:3:1: '1.234,5'"},
        {"k;c\n0,5;1.234\n", "t.csv:2:5: '1.234' here and '0,5' on line 2 mix"},
        {"k;c\n1.234;2\n", "t.csv:2:1: the '.' in '1.234' could be"},
        {"k,c\n\"1,234\",2\n", "t.csv:2:1: the ',' in '1,234' could be"},
        {"k\n1,234\n", "could be a decimal mark or a thousands separator"},
        {"k,c\nm,g\n1,2\n", "t.csv:2:1: neither this row nor line 1 has numbers"},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++)
        expect_refusal(cases[i][0], cases[i][1]);
}

static void too_many_columns_are_refused(void)
{
    hv_buffer text = {0};
    for (int i = 0; i < 1001; i++)
        hv_buffer_append_text(&text, "k,");
    hv_buffer_append_text(&text, "\n1,2\n");
    expect_refusal(text.bytes, "limit of 1000 columns");
    free(text.bytes);
}

HV_TESTS(HV_TEST(every_form_gives_the_same_table), HV_TEST(a_lone_column_and_certain_marks),
         HV_TEST(a_column_of_text_is_kept_and_marked),
         HV_TEST(mistakes_and_ambiguities_get_their_place), HV_TEST(too_many_columns_are_refused));
