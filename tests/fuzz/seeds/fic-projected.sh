#!/usr/bin/env bash
# Writes seeds for fuzz/fic-projected.c. Arguments: FRACTILE FOLDER.
set -euo pipefail
# shellcheck source=tests/fuzz/seeds/fic-common.sh
source "$(dirname "$0")/fic-common.sh"

seed coarse --model projected -q 15
seed middle --model projected -q 55
seed fine --model projected -q 95
