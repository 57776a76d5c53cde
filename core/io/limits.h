/* The largest inputs and outputs served. docs/limits.md lists them. */
#ifndef HV_IO_LIMITS_H
#define HV_IO_LIMITS_H

enum {
    HV_MEBIBYTE = 1 << 20,
    HV_MAX_PROBLEM_BYTES = 64 * HV_MEBIBYTE,
    HV_MAX_EXPANDED_BYTES = 256 * HV_MEBIBYTE, /* a problem file with its aliases written out */
    HV_MAX_NESTING = 32,
    HV_MAX_ENTRIES = 1000000, /* of one list or mapping */
    HV_MAX_MARKS = 10000000,  /* commas, colons and line ends in a problem file */
    HV_MAX_RESULT_BYTES = 1024 * HV_MEBIBYTE,
    HV_MAX_SAMPLE_VALUES = 50000000, /* samples times columns */
    HV_MAX_TABLE_BYTES = 64 * HV_MEBIBYTE,
    HV_MAX_TABLE_COLUMNS = 1000,
    HV_MAX_TITLE_ROWS = 1000, /* above the first row of numbers */
    HV_MAX_TABLE_CELLS = 3000000
};

#endif
