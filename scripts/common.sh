# shellcheck shell=bash
# What the scripts share. Source it; it sets `root` to the top of the source tree.

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)

say() {
    printf '%s\n' "$*" >&2
}

fail() {
    say "${0##*/}: $*"
    exit 1
}

# build FOLDER [MESON OPTION...]: configures the folder if it is new, and brings it up to date.
# TARGETS names what to build (default: all), and JOBS how many compilers run at once.
build() {
    local folder=$1 log
    shift
    if [[ ! -f $folder/build.ninja ]]; then
        log=$(meson setup "$folder" "$root" "$@" 2>&1) || fail "$log"
    fi
    # shellcheck disable=SC2086 # TARGETS is a list of words.
    ninja -C "$folder" ${JOBS:+-j "$JOBS"} ${TARGETS:-} >&2
}
