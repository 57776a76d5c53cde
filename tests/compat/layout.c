/* The numbers and layouts that compiled programs and plugins rely on. Only add to this file. */
#include <hybvp/hybvp.h>

#define VALUE(name, value) _Static_assert((name) == (value), #name " has changed")
#define FIELD(type, field, offset, size)                                                           \
    _Static_assert(offsetof(type, field) == (offset) && sizeof(((type *)0)->field) == (size),      \
                   #type "." #field " has moved or changed its size")

VALUE(HYBVP_PLUGIN_ABI_MAJOR, 1);
VALUE(HYBVP_DONE, 0);
VALUE(HYBVP_OUTSIDE_DOMAIN, 1);
VALUE(HYBVP_FATAL, 2);
VALUE(HYBVP_SHARED_INSTANCE, 1);
VALUE(HYBVP_OK, 0);
VALUE(HYBVP_BAD_INPUT, 1);
VALUE(HYBVP_BAD_PLUGIN, 2);
VALUE(HYBVP_IO_ERROR, 3);
VALUE(HYBVP_NO_MEMORY, 4);
VALUE(HYBVP_STALLED, 16);
VALUE(HYBVP_ITERATION_LIMIT, 17);
VALUE(HYBVP_MESH_LIMIT, 18);
VALUE(HYBVP_ROUNDING_LIMIT, 19);
VALUE(HYBVP_SINGULAR, 20);
VALUE(HYBVP_NOT_FINITE, 21);
VALUE(HYBVP_SEGMENT_COLLAPSED, 22);
VALUE(HYBVP_NO_LIMIT_AT_INFINITY, 23);
VALUE(HYBVP_REQUIREMENT_VIOLATED, 24);
VALUE(HYBVP_PLUGIN_FAILED, 25);
VALUE(HYBVP_TOO_LARGE, 26);
VALUE(HYBVP_CANCELLED, 27);
VALUE(HYBVP_TIME_LIMIT, 28);
VALUE(HYBVP_EVENT_ITERATION, 0);
VALUE(HYBVP_EVENT_MESH, 1);
VALUE(HYBVP_EVENT_STRATEGY, 2);
VALUE(HYBVP_ITERATIONS, 0);
VALUE(HYBVP_UNKNOWNS, 1);
VALUE(HYBVP_PIECES, 2);
VALUE(HYBVP_MESHES, 3);
VALUE(HYBVP_RESIDUAL, 4);
VALUE(HYBVP_ERROR_ESTIMATE, 5);
VALUE(HYBVP_TOLERANCE, 6);
VALUE(HYBVP_CONDITION, 7);
VALUE(HYBVP_MATRIX_ROWS, 8);
VALUE(HYBVP_MATRIX_FILL, 9);
VALUE(HYBVP_SECONDS, 10);
VALUE(HYBVP_TRUE_ERROR, 11);
VALUE(HYBVP_LEFT, 0);
VALUE(HYBVP_RIGHT, 1);

#ifdef __LP64__
FIELD(hybvp_plugin_state, name, 0, 8);
FIELD(hybvp_plugin_state, order, 8, 4);
VALUE(sizeof(hybvp_plugin_state), 16);

FIELD(hybvp_plugin_constant, name, 0, 8);
FIELD(hybvp_plugin_constant, value, 8, 8);
FIELD(hybvp_plugin_constant, description, 16, 8);
VALUE(sizeof(hybvp_plugin_constant), 24);

FIELD(hybvp_plugin_definition, name, 0, 8);
FIELD(hybvp_plugin_definition, formula, 8, 8);
VALUE(sizeof(hybvp_plugin_definition), 16);

FIELD(hybvp_plugin_setup, struct_size, 0, 8);
FIELD(hybvp_plugin_setup, user_data, 8, 8);
FIELD(hybvp_plugin_setup, variable, 16, 8);
FIELD(hybvp_plugin_setup, n_states, 24, 8);
FIELD(hybvp_plugin_setup, states, 32, 8);
FIELD(hybvp_plugin_setup, n_parameters, 40, 8);
FIELD(hybvp_plugin_setup, parameters, 48, 8);
FIELD(hybvp_plugin_setup, n_constants, 56, 8);
FIELD(hybvp_plugin_setup, constants, 64, 8);
FIELD(hybvp_plugin_setup, n_definitions, 72, 8);
FIELD(hybvp_plugin_setup, definitions, 80, 8);
FIELD(hybvp_plugin_setup, n_equations, 88, 8);
FIELD(hybvp_plugin_setup, equations, 96, 8);
FIELD(hybvp_plugin_setup, message, 104, 8);
FIELD(hybvp_plugin_setup, message_size, 112, 8);
FIELD(hybvp_plugin_setup, fault_index, 120, 8);
FIELD(hybvp_plugin_setup, fault_offset, 128, 8);

FIELD(hybvp_batch, struct_size, 0, 8);
FIELD(hybvp_batch, n_points, 8, 8);
FIELD(hybvp_batch, n_slots, 16, 8);
FIELD(hybvp_batch, n_parameters, 24, 8);
FIELD(hybvp_batch, x, 32, 8);
FIELD(hybvp_batch, y, 40, 8);
FIELD(hybvp_batch, parameters, 48, 8);
FIELD(hybvp_batch, constants, 56, 8);
FIELD(hybvp_batch, instance, 64, 8);
FIELD(hybvp_batch, message, 72, 8);
FIELD(hybvp_batch, message_size, 80, 8);

FIELD(hybvp_plugin, abi_major, 0, 4);
FIELD(hybvp_plugin, struct_size, 4, 4);
FIELD(hybvp_plugin, name, 8, 8);
FIELD(hybvp_plugin, equations, 16, 8);
FIELD(hybvp_plugin, n_states, 24, 8);
FIELD(hybvp_plugin, states, 32, 8);
FIELD(hybvp_plugin, n_constants, 40, 8);
FIELD(hybvp_plugin, constants, 48, 8);
FIELD(hybvp_plugin, n_parameters, 56, 8);
FIELD(hybvp_plugin, parameters, 64, 8);
FIELD(hybvp_plugin, residual, 72, 8);
FIELD(hybvp_plugin, partials, 80, 8);
FIELD(hybvp_plugin, create, 88, 8);
FIELD(hybvp_plugin, destroy, 96, 8);
FIELD(hybvp_plugin, flags, 104, 8);
FIELD(hybvp_plugin, extension, 112, 8);

FIELD(hybvp_features, locate, 0, 8);
VALUE(sizeof(hybvp_features), 8);

FIELD(hybvp_error, status, 0, 4);
FIELD(hybvp_error, line, 4, 4);
FIELD(hybvp_error, column, 8, 4);
FIELD(hybvp_error, message, 12, 1024);
VALUE(sizeof(hybvp_error), 1036);

FIELD(hybvp_progress, struct_size, 0, 8);
FIELD(hybvp_progress, event, 8, 4);
FIELD(hybvp_progress, iterations, 16, 8);
FIELD(hybvp_progress, pieces, 24, 8);
FIELD(hybvp_progress, unknowns, 32, 8);
FIELD(hybvp_progress, step, 40, 8);
FIELD(hybvp_progress, damping, 48, 8);
FIELD(hybvp_progress, error_estimate, 56, 8);
FIELD(hybvp_progress, note, 64, 8);
#endif
