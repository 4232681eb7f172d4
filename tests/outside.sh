#!/usr/bin/env bash
# Builds the tutorial's file as a crate that depends on graphwire alone, and runs it on worker processes.
set -euo pipefail
project=$(cd "$(dirname "$0")/.." && pwd)
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

mkdir "$scratch/src"
cp "$project/examples/distances.rs" "$scratch/src/main.rs"
cat >"$scratch/Cargo.toml" <<TOML
[package]
name = "outside"
edition = "2024"

[dependencies]
graphwire = { path = '$project', default-features = false }

# As in the project, whose compiled dependencies then serve here too.
[profile.dev]
debug = "line-tables-only"
TOML
cp "$project/Cargo.lock" "$scratch"
cd "$project"
mkdir -p "${CARGO_TARGET_DIR:=target}"
CARGO_TARGET_DIR=$(cd "$CARGO_TARGET_DIR" && pwd)
export CARGO_TARGET_DIR

cd "$scratch"
cargo run --quiet -- run distances gen:torus:rows=10,cols=10 --workers 3 --reliable | tee summary
grep -Eq '^engine +tcp, 3 worker processes$' summary
grep -Eq '^farthest +10$' summary
if cargo run --quiet -- run distances gen:ring:n=3 --engine timely 2>refusal; then exit 1; fi
grep -q 'without graphwire.s feature' refusal
