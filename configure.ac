AC_PREREQ([2.69])
AC_INIT([hybvp], [1.0.0])
AC_CONFIG_SRCDIR([include/hybvp/hybvp.h])
AC_CONFIG_AUX_DIR([.autotools])
AC_CONFIG_MACRO_DIRS([.autotools/m4])
AC_CONFIG_HEADERS([config.h:.autotools/config.h.in])
AM_INIT_AUTOMAKE([1.14 foreign subdir-objects tar-ustar -Wall -Wno-portability])
AM_SILENT_RULES([yes])

# configure cleans up with "rm -f core ... && rm ...", which trips over our folder of that name.
rm() {
    for hv_word; do
        shift
        test "$hv_word" = core || set -- "$@" "$hv_word"
    done
    command rm "$@"
}

: "${CFLAGS=-O2 -g}"
AC_PROG_CC
AC_PROG_LN_S
AM_PROG_AR
LT_INIT([dlopen])
PKG_PROG_PKG_CONFIG
PKG_INSTALLDIR

AC_ARG_ENABLE([werror], [AS_HELP_STRING([--enable-werror], [make compiler warnings errors])])
WARNING_CFLAGS="-Wall -Wextra -Wconversion"
AS_IF([test "$enable_werror" = yes], [WARNING_CFLAGS="$WARNING_CFLAGS -Werror"])
AC_SUBST([WARNING_CFLAGS])

AC_SEARCH_LIBS([cos], [m])
AC_SEARCH_LIBS([dlopen], [dl], [], [AC_MSG_ERROR([plugins need dlopen])])
PKG_CHECK_MODULES([GSL], [gsl >= 2.7])
PKG_CHECK_MODULES([YAML], [yaml-0.1])
PKG_CHECK_MODULES([JANSSON], [jansson >= 2.11])

dnl HV_OPTIONAL(name, MACRO_NAME, pkg-config modules, help): --with-name and have_name.
AC_DEFUN([HV_OPTIONAL], [
    AC_ARG_WITH([$1], [AS_HELP_STRING([--without-$1], [$4])])
    have_$1=no
    AS_IF([test "$with_$1" != no], [PKG_CHECK_MODULES([$2], [$3], [have_$1=yes], [:])])
    AS_IF([test "$with_$1,$have_$1" = yes,no], [AC_MSG_ERROR([pkg-config does not find $3])])
    AS_IF([test "$have_$1" = yes], [AC_DEFINE([HAVE_$2], [1], [Whether $3 is used.])])
    AM_CONDITIONAL([HAVE_$2], [test "$have_$1" = yes])])

HV_OPTIONAL([openblas], [OPENBLAS], [openblas], [use GSL's own BLAS])
HV_OPTIONAL([mpi], [MPI], [mpi-c], [leave out sweeps on MPI])
HV_OPTIONAL([cunit], [CUNIT], [cunit], [leave out the unit tests])

# libgsl depends on its own slow BLAS, and the first BLAS loaded wins. So OpenBLAS must stay among
# our dependencies though only GSL calls it. The flag is one word because libtool reorders words.
AS_IF([test "$have_openblas" = yes], [
    GSL_LIBS=$($PKG_CONFIG --define-variable=GSL_CBLAS_LIB= --libs gsl)
    BLAS_LDFLAGS=$(echo -Wl,--push-state,--no-as-needed $OPENBLAS_LIBS --pop-state | tr ' ' ,)])
AC_SUBST([BLAS_LDFLAGS])

# The system's Python comes first: it is the one that sees the distribution's NumPy and pandas.
AC_ARG_VAR([PYTHON], [Python 3, for the end-to-end tests and the benchmark])
AC_PATH_PROG([PYTHON], [python3], [no], [/usr/bin$PATH_SEPARATOR$PATH])
AM_CONDITIONAL([HAVE_PYTHON], [test "$PYTHON" != no])

# Defined here because Automake would split the make functions into words.
AC_SUBST([e2e_tests],
    ['$(patsubst $(srcdir)/%,%,$(sort $(wildcard $(srcdir)/tests/e2e/test_*.py)))'])

AC_SUBST([plugindir], ['${libdir}/hybvp-plugins'])

AC_CONFIG_FILES([Makefile hybvp.pc:core/hybvp.pc.in])
AC_OUTPUT
AC_MSG_NOTICE([OpenBLAS: $have_openblas, MPI: $have_mpi, CUnit: $have_cunit, Python: $PYTHON])
