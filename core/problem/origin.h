/* Telling a problem where in a file its declarations stand, so that a fault found later, when it
 * is prepared, is still reported at its place. */
#ifndef HV_ORIGIN_H
#define HV_ORIGIN_H

#include "core/support/error.h"

/* The file named in messages. Relative plugin paths start from its folder. */
hybvp_status hv_problem_set_origin(hybvp_problem *problem, const char *file, hybvp_error *error);

/* The places of every declaration made from now on: of its name, and of the first character of
 * its text (past an opening quote). A fault inside a formula is reported that many characters
 * further along the line. An entry of a list has no name: give its place twice. A reader ends by
 * setting both to line 0. */
void hv_problem_set_places(hybvp_problem *problem, hv_place name, hv_place text);

/* Use in place of hv_problem_set_places before hybvp_problem_add_segment: where the segment
 * starts, and the first characters of its `from` (ignored without one) and its `to`. */
void hv_problem_set_segment_places(hybvp_problem *problem, hv_place segment, hv_place from,
                                   hv_place to);

/* Where a wrong count is reported. Without a `conditions` key, give the start of the document:
 * missing `states` and `segments` are reported there too. */
void hv_problem_set_conditions_place(hybvp_problem *problem, hv_place place);
void hv_segment_set_equations_place(hybvp_segment *segment, hv_place place);

#endif
