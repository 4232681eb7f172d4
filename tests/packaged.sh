#!/usr/bin/env bash
# Runs the main job away from the checkout, with the binary that `cargo package` built from its crates in the
# target folder $1, and with the example that the package holds.
set -euo pipefail
cd "$1/package"/graphwire-[0-9]*[0-9]
../../debug/graphwire run max-flow examples/pipeline.max --workers 3 | tee summary
grep -Eq '^value +72$' summary
