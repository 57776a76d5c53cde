#include <hybvp/hybvp.h>

const char *hybvp_version(void)
{
    return PACKAGE_VERSION;
}
