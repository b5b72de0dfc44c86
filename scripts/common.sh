# shellcheck shell=bash
# What the scripts share. Source it; it sets `root` to the top of the source tree.

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
fractile=$root/build/fractile

# Debian's packages, by what they are needed for.
declare -A packages=(
    [build]="gcc libc6-dev meson ninja-build pkg-config libpng-dev libjpeg-dev zlib1g-dev
             liblcms2-dev ocl-icd-opencl-dev"
    [test]="libcriterion-dev pocl-opencl-icd jq parallel locales libimage-exiftool-perl acl"
    [bindings]="python3-dev python3-pytest python3-numpy python3-pil libgdk-pixbuf-2.0-dev
                libgdk-pixbuf2.0-bin shared-mime-info python3-gi"
    [web]="clang lld llvm wasi-libc libclang-rt-dev-wasm32"
    [browser]="chromium chromium-driver python3-selenium fonts-inter eslint node-typescript"
    [wheel]="git python3-venv"
    [clang]="clang libclang-rt-dev llvm"
    [lint]="clang-format clang-tidy shellcheck flake8 mypy"
    [kernels]="clang-14 clang-15 libclc-14 rocm-device-libs libigc1 libigdfcl1 libigdgmm12
               python3-pip"
    [oclgrind]="oclgrind"
    [emulate]="qemu-user gcc-aarch64-linux-gnu libc6-dev-arm64-cross"
    [install]="git xz-utils g++ man-db"
    [bench]="python3-numpy python3-scipy python3-pil fonts-dejavu-core time
             libjpeg-turbo-progs libopenjp2-tools webp libjxl-devtools python3-venv"
    [blas]="libopenblas-dev"
)

say() {
    printf '%s\n' "$*" >&2
}

fail() {
    say "${0##*/}: $*"
    exit 1
}

is_installed() {
    # shellcheck disable=SC2016 # The braces are dpkg's.
    [[ $(dpkg-query --show --showformat '${db:Status-Status}\n' "$1" 2>&1) =~ ^installed ]]
}

as_root() {
    if ((EUID == 0)); then
        "$@"
    else
        command -v sudo >/dev/null || fail "there is no sudo; install those packages as root"
        sudo "$@"
    fi
}

# need GROUP...: installs what is missing of those groups of packages. Without apt, it is up to
# the user, and Meson names what it cannot find.
need() {
    local group package missing=()
    command -v apt-get >/dev/null || return 0
    for group in "$@"; do
        for package in ${packages[$group]}; do
            is_installed "$package" || missing+=("$package")
        done
    done
    ((${#missing[@]})) || return 0
    say "Installing missing packages: ${missing[*]}"
    as_root apt-get update -qq >&2 || say "Some package lists could not be updated; going on."
    as_root env DEBIAN_FRONTEND=noninteractive \
        apt-get install -qq --no-install-recommends -o DPkg::Lock::Timeout=120 "${missing[@]}" >&2
}

# Runs a command, and shows its output only if it fails.
quietly() {
    local output
    output=$("$@" 2>&1) || fail "this failed: $*"$'\n'"$output"
}

# configure FOLDER [MESON OPTION...]: a folder that exists is configured again, so that it finds
# the packages installed since.
configure() {
    local again=()
    [[ ! -f $1/build.ninja ]] || again=(--reconfigure)
    quietly meson setup "${again[@]}" "$1" "$root" "${@:2}"
}

# compile FOLDER [TARGET...]: JOBS, if set, bounds how many compilers run at once.
compile() {
    quietly ninja -C "$1" ${JOBS:+-j "$JOBS"} "${@:2}"
}

# Makes "$fractile".
build_program() {
    need build
    say "Building in $root/build"
    configure "$root/build" -Dcli=enabled
    compile "$root/build" fractile
}

# Debian's packages serve Debian's interpreter, which need not be the first on the path.
run_python() {
    FRACTILE=${FRACTILE:-$fractile} PYTHONPATH=$root "${PYTHON:-/usr/bin/python3}" "$@"
}

# For the benchmarks: AVIF and JPEG XL encoders that are newer than Debian's.
need_current_codecs() {
    local environment=$root/build/bench-python wanted=$root/bench/requirements.txt
    cmp -s "$wanted" "$environment/requirements.txt" && return
    say "Installing current AVIF and JPEG XL encoders into $environment"
    quietly /usr/bin/python3 -m venv "$environment"
    quietly "$environment/bin/pip" install --requirement "$wanted"
    cp "$wanted" "$environment"
}
