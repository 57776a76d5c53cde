## Each folder lists its files, from the top, in a fragment that appends to these variables:
##   base_sources    core/support and core/formula: in libhybvp and in the formula plugin
##   core_sources    the rest of libhybvp
##   cli_sources     the program
##   plugin_LTLIBRARIES, check_LTLIBRARIES
##                   plugins, with NAME_la_LDFLAGS = $(plugin_ldflags) or $(test_plugin_ldflags)
##   unit_tests      CUnit programs: tests/unit/test_x is built from tests/unit/test_x.c
##   threaded_programs
##                   the unit tests that ThreadSanitizer runs as well
## Manual pages (docs/*.md), examples, cases and tests/e2e/test_*.py need no listing.
base_sources =
core_sources =
cli_sources =
unit_tests =
threaded_programs =
plugin_LTLIBRARIES =
check_LTLIBRARIES =
bin_PROGRAMS = hybvp
check_PROGRAMS =
EXTRA_PROGRAMS =
TESTS =
CLEANFILES = $(EXTRA_PROGRAMS)
EXTRA_DIST = quickstart

ACLOCAL_AMFLAGS = -I .autotools/m4
AM_CPPFLAGS = -include config.h -D_GNU_SOURCE -DHV_PLUGIN_DIR='"$(plugindir)"' \
	-I$(srcdir)/include $(GSL_CFLAGS) $(YAML_CFLAGS) $(JANSSON_CFLAGS) $(CUNIT_CFLAGS)
AM_CFLAGS = -std=c11 -pthread -fno-math-errno -fvisibility=hidden $(WARNING_CFLAGS)
## Compile each source once, as position-independent code; the static library reuses the objects.
AM_LIBTOOLFLAGS = --tag=disable-static

plugin_ldflags = -module -avoid-version -export-symbols-regex '^hybvp_plugin_descriptor$$'
test_plugin_ldflags = $(plugin_ldflags) -rpath $(plugindir)

noinst_LTLIBRARIES = libbase.la libcore.la
libbase_la_SOURCES = $(base_sources)
libcore_la_SOURCES = $(core_sources)
libcore_la_LIBADD = libbase.la $(GSL_LIBS) $(YAML_LIBS) $(JANSSON_LIBS)

lib_LTLIBRARIES = libhybvp.la
libhybvp_la_SOURCES =
libhybvp_la_LIBADD = libcore.la
libhybvp_la_LIBTOOLFLAGS =
libhybvp_la_LDFLAGS = -version-info 1:0:0 -export-symbols-regex '^hybvp_' $(BLAS_LDFLAGS)
pkginclude_HEADERS = include/hybvp/hybvp.h include/hybvp/plugin.h
pkgconfig_DATA = hybvp.pc

hybvp_SOURCES = $(cli_sources) core/cli/blas_threads.c
hybvp_LDADD = libhybvp.la $(GSL_LIBS)

## The loader looks for hybvp-plugins beside the file that holds it. These links let the
## uninstalled library, and the tests that contain it, find the uninstalled plugins.
plugin_links = .libs/hybvp-plugins tests/unit/hybvp-plugins tests/fuzz/hybvp-plugins
all-local:
	@for link in $(plugin_links); do \
	    $(MKDIR_P) "$${link%/*}" && rm -f $$link && \
	    $(LN_S) "$(abs_builddir)/plugins/.libs" $$link || exit; \
	done
CLEANFILES += $(plugin_links)

include core/support/module.am
include core/basis/module.am
include core/formula/module.am
include core/linalg/module.am
include core/problem/module.am
include core/solution/module.am
include core/solver/module.am
include core/check/module.am
include core/io/module.am
include core/cli/module.am
include plugins/module.am
include docs/module.am
include tests/module.am
