#!/usr/bin/env bash
# Builds the program ahead of time, where its plots and readers could lack code that only reflection reaches, and runs those.
set -euo pipefail
root=$(cd "$(dirname "${BASH_SOURCE[0]}")/../.." && pwd)
heston=$root/artifacts/bin/heston files=$root/tests/HestonNative.Cli.Tests/Awkward
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

"$root/build.sh" run --version
test -e "$heston-dotnet"
cd "$work"
"$heston" study digital --nv 4 --nx 16 --modes 3 --out study
"$heston" calibrate "$root/examples/chain.csv" --exercise american --out fit
"$heston" risk "$root/examples/structures.csv" --model fit/model.json --tolerance 1e-4 --out risk
"$heston" calibrate "$files/chain.parquet"
"$heston" calibrate "$files/control.xls"
echo "the program works when compiled ahead of time"
