#include "core/support/c_locale.h"

locale_t hv_c_locale_enter(void)
{
    /* C libraries hand out a static object for "C", so this does not fail in practice. */
    locale_t plain = newlocale(LC_ALL_MASK, "C", (locale_t)0);
    return plain ? uselocale(plain) : (locale_t)0;
}

void hv_c_locale_leave(locale_t previous)
{
    if (previous)
        freelocale(uselocale(previous));
}
