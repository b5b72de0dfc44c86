# shellcheck shell=bash
# What the .fic targets' seed scripts share. Source it with their arguments, FRACTILE and FOLDER.

fractile=$1
folder=$2
samples=$(dirname "${BASH_SOURCE[0]}")/../../../samples
pictures=$(mktemp -d)
trap 'rm -rf "$pictures"' EXIT

# shrink SOURCE SIZE NAME: the decoder is the one tool at hand that resizes.
shrink() {
    "$fractile" encode "$1" -o - -q 70 --effort 1 --strip --quiet |
        "$fractile" decode - -o "$pictures/$3" --size "$2" --quiet
}

shrink "$samples/camera.png" 32x32 grey.png
shrink "$samples/coffee.png" 29x19 colour.ppm
shrink "$pictures/grey.png" 1x40 thin.png
printf 'P2 3 2 65535\n300 900 4000 350 20000 700\n' >"$pictures/deep.pgm"
printf 'P7\nWIDTH 8\nHEIGHT 3\nDEPTH 2\nMAXVAL 255\nTUPLTYPE GRAYSCALE_ALPHA\nENDHDR\n%s' \
    'a~b~c~d~e~f~g~h~a~b~c~d~eAf0g0h0a~b~c~dZe0f0g0h0' >"$pictures/alpha.pam"

# seed NAME FLAG...: each of the small pictures, coded with those flags.
seed() {
    local picture
    for picture in "$pictures"/*; do
        "$fractile" encode "$picture" -o "$folder/$1-${picture##*/}.fic" --quiet "${@:2}"
    done
}
