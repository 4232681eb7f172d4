#!/usr/bin/env bash
# Builds the command from the crates that `cargo package` makes, away from the checkout, and runs the main job on
# the example that they hold. The binary stays in the target folder, whose compiled dependencies serve here too.
set -euo pipefail
cd "$(dirname "$0")/.."
mkdir -p "${CARGO_TARGET_DIR:=target}"
CARGO_TARGET_DIR=$(cd "$CARGO_TARGET_DIR" && pwd)
export CARGO_TARGET_DIR
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

# Cargo's own check would build each crate's dependencies anew.
cargo package --workspace --locked --allow-dirty --no-verify --target-dir "$scratch"
cd "$scratch"
for crate in package/*.crate; do tar --extract --file "$crate"; done
patches=()
for library in graphwire-[a-z]*; do
  patches+=(--config "patch.crates-io.${library%-*}.path='$scratch/$library'")
done

cd graphwire-[0-9]*
cargo run --quiet "${patches[@]}" -- run max-flow examples/pipeline.max --workers 3 | tee summary
grep -Eq '^value +72$' summary
