/* Turning libyaml's complaint into a place, a cause and a hint. */
#ifndef HV_YAML_FAULT_H
#define HV_YAML_FAULT_H

#include "core/support/error.h"

#include <yaml.h>

hybvp_status hv_yaml_fault(const yaml_parser_t *parser, const char *file, const char *text,
                           hybvp_error *error);

#endif
