#!/usr/bin/env bash
# Writes seeds for fuzz/fic-blocks.c. Arguments: FRACTILE FOLDER.
set -euo pipefail
# shellcheck source=tests/fuzz/seeds/fic-common.sh
source "$(dirname "$0")/fic-common.sh"

seed coarse -q 20
seed fine -q 85 --chroma 444
seed residual -q 80 --residual
seed classic --classic --block 4 --domain-step 4

# One picture of two tiles, and one that is drawn and so gets copies.
rm "$pictures"/*
shrink "$samples/coffee.png" 520x2 tiles.ppm
{
    printf 'P5 64 24 255\n'
    for row in {0..23}; do
        glyph=$(tr 0-9 ' #+05:AMXm' <<<$((row * 7919 % 9000 + 1000))$((row * 5147 % 9000 + 1000)))
        printf '%s~~~~~~~~~~~%s~~~~~~~~~~~~~~~~~~~%s~~~~~~~~~~' "$glyph" "$glyph" "$glyph"
    done
} >"$pictures/drawn.pgm"
seed plain -q 80
seed residual -q 60 --residual
