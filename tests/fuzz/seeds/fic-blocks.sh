#!/usr/bin/env bash
# Writes seeds for fuzz/fic-blocks.c. Arguments: FRACTILE FOLDER.
set -euo pipefail
# shellcheck source=tests/fuzz/seeds/fic-common.sh
source "$(dirname "$0")/fic-common.sh"

seed coarse -q 20
seed fine -q 85 --chroma 444
seed residual -q 80 --residual
seed classic --classic --block 4 --domain-step 4
