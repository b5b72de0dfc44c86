#!/usr/bin/env bash
# The program works where OpenCL's ICD loader cannot be loaded:
#
#     without_loader.sh PROGRAM PICTURE
set -euo pipefail
fractile=$1 picture=$2

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

# The dynamic linker stops at the first file of that name, even if it is empty.
touch "$work/libOpenCL.so.1"
export LD_LIBRARY_PATH=$work${LD_LIBRARY_PATH:+:$LD_LIBRARY_PATH} XDG_CACHE_HOME=$work

"$fractile" --version
"$fractile" devices
"$fractile" encode "$picture" --effort 1 -o "$work/coded.fic"
"$fractile" decode "$work/coded.fic" -o "$work/decoded.pnm"

status=0
"$fractile" decode "$work/coded.fic" --device opencl -o "$work/refused.pnm" 2>"$work/error" ||
    status=$?
cat "$work/error"
((status == 1))
grep -qF "libOpenCL.so.1 is not installed" "$work/error"
