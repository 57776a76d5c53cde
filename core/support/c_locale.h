/* Reading and writing numbers with a decimal point, whatever locale the host has chosen. */
#ifndef HV_C_LOCALE_H
#define HV_C_LOCALE_H

#include <locale.h>

/* Switch this thread to the C locale. Pass the result to hv_c_locale_leave on every path. */
locale_t hv_c_locale_enter(void);
void hv_c_locale_leave(locale_t previous);

#endif
