#!/usr/bin/env bash
# Usage: run.sh SECONDS [TARGET...]
# Build the library with clang's sanitizers in ./fuzz, and run each libFuzzer target that long.
# Inputs that reach new code are kept in fuzz/corpus, and one that fails in fuzz/findings.
set -euo pipefail
source=$(cd "$(dirname "$0")/../.." && pwd)
seconds=$1
shift
[ $# -gt 0 ] || set -- formula problem table result

# libFuzzer keeps reading a plugin's counters, so the build keeps plugins from being unloaded.
mkdir -p fuzz/findings && cd fuzz
[ -f Makefile ] || "$source/configure" --quiet --disable-static --without-mpi --without-openblas \
    CC="${FUZZ_CC:-clang}" LDFLAGS=-Wl,-z,nodelete \
    CFLAGS="-O1 -g -fsanitize=address,undefined,fuzzer-no-link -fno-sanitize-recover=all"
make -s all
make -s "${@/#/tests/fuzz/fuzz_}"

for target in "$@"; do
    mkdir -p "corpus/$target"
    "tests/fuzz/fuzz_$target" -max_total_time="$seconds" -max_len=4096 -timeout=120 \
        -dict="$source/tests/fuzz/words.dict" -artifact_prefix="findings/$target-" \
        -print_final_stats=1 "corpus/$target" "$source/tests/fuzz/seeds/$target"
done
