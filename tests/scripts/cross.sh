#!/usr/bin/env bash
# Opt-in, as root on Debian: builds the C code for 64-bit Arm and for Windows, and runs its tests under QEMU and Wine.
set -euo pipefail
root=$(cd "$(dirname "${BASH_SOURCE[0]}")/../.." && pwd)
if ! command -v aarch64-linux-gnu-gcc x86_64-w64-mingw32-gcc qemu-aarch64 wine | wc -l | grep -qx 4; then
    apt-get -qq update
    DEBIAN_FRONTEND=noninteractive apt-get -qq install -y --no-install-recommends \
        qemu-user gcc-aarch64-linux-gnu libc6-dev-arm64-cross gcc-mingw-w64-x86-64 wine wine64 >/dev/null
fi

build() {
    cmake -S "$root/native" -B "$root/artifacts/cross-$1" -DHN_TESTS=ON -DCMAKE_C_FLAGS=-Werror \
        -DCMAKE_SYSTEM_NAME="$2" -DCMAKE_SYSTEM_PROCESSOR="$3" -DCMAKE_C_COMPILER="$4" >/dev/null
    cmake --build "$root/artifacts/cross-$1" --parallel 2 >/dev/null
}

build arm Linux aarch64 aarch64-linux-gnu-gcc
qemu-aarch64 -L /usr/aarch64-linux-gnu "$root/artifacts/cross-arm/test_hestonlu"

build windows Windows AMD64 x86_64-w64-mingw32-gcc
WINEPREFIX=$root/artifacts/wine WINEDEBUG=-all wine "$root/artifacts/cross-windows/test_hestonlu.exe"
