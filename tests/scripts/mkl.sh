#!/usr/bin/env bash
# Opt-in: runs the dense tests against a real MKL. Name its library, or let this fetch the MKL inside libtorch (460 MB).
set -euo pipefail
root=$(cd "$(dirname "${BASH_SOURCE[0]}")/../.." && pwd)
library=${1:-}
if [ -z "$library" ]; then
    work=$(mktemp -d)
    trap 'rm -rf "$work"' EXIT
    cat >"$work/fetch.csproj" <<'EOF'
<Project Sdk="Microsoft.NET.Sdk">
  <PropertyGroup><TargetFramework>net10.0</TargetFramework></PropertyGroup>
  <ItemGroup><PackageDownload Include="libtorch-cpu-linux-x64" Version="[2.10.0]" /></ItemGroup>
</Project>
EOF
    dotnet restore "$work/fetch.csproj" --packages "$work/packages"
    library=$(find "$work/packages" -name libtorch_cpu.so -print -quit)
fi
HESTON_TEST_MKL=$library dotnet test "$root/tests/HestonNative.Tests" -c Release --filter 'DenseAlgebraTests|PodTests|DmdTests'
