#!/usr/bin/env bash
# Builds, runs, tests, benchmarks, packs and documents HestonNative. Build output goes to standard error.
set -euo pipefail

root=$(cd "$(dirname "${BASH_SOURCE[0]}")" && pwd)
artifacts=$root/artifacts
export DOTNET_NOLOGO=1 DOTNET_CLI_TELEMETRY_OPTOUT=1

has() { command -v "$1" >/dev/null 2>&1; }
has_library() { PATH=$PATH:/sbin:/usr/sbin ldconfig -p 2>/dev/null | grep "$1" >/dev/null; }
has_compiler() { has cmake && has make && has cc; }

require_sdk() {
    if ! has dotnet || ! (cd "$root" && dotnet --version >/dev/null 2>&1); then
        echo "error: the .NET 10 SDK is needed; get it from https://dotnet.microsoft.com/download/dotnet/10.0 (Ubuntu: apt-get install dotnet-sdk-10.0)" >&2
        exit 2
    fi
}

# Installs Debian packages if that is allowed without a password; otherwise says what to install and carries on.
install() {
    local apt=(env DEBIAN_FRONTEND=noninteractive apt-get -qq) packages=("$@")
    [ $# -gt 0 ] || return 0
    [ "$(id -u)" = 0 ] || apt=(sudo -n "${apt[@]}")
    if [ -z "${HESTON_NO_INSTALL:-}" ] && has apt-get && "${apt[@]}" update >/dev/null 2>&1; then
        apt-cache show libumfpack5 2>/dev/null | grep '^Version' >/dev/null || packages=("${packages[@]/libumfpack5/libumfpack6}")
        echo "installing ${packages[*]}" >&2
        "${apt[@]}" install -y --no-install-recommends "${packages[@]}" </dev/null >/dev/null && return 0
    fi
    echo "note: carrying on with the fallbacks; for the rest, install (Debian): ${packages[*]}" >&2
}

install_libraries() {
    local missing=()
    has_compiler || missing+=(cmake make gcc libc6-dev)
    if [ "$(uname)" = Linux ]; then
        has_library libumfpack.so || missing+=(libumfpack5)
        has_library libopenblas.so || has_library libmkl_rt.so || missing+=(libopenblas0-pthread)
        [ -n "$(find /usr/share/fonts -name '*.[to]tf' -print -quit 2>/dev/null)" ] || missing+=(fonts-dejavu-core)
    fi
    install ${missing[@]+"${missing[@]}"}
}

build_native() {
    has_compiler || return 0
    if ! { cmake -S "$root/native" -B "$artifacts/native-build" -DHN_TESTS=ON &&
        cmake --build "$artifacts/native-build" --parallel 2 &&
        cmake --install "$artifacts/native-build" --prefix "$artifacts/native"; } >"$artifacts/native.log" 2>&1; then
        echo "note: the native LU did not build (see artifacts/native.log); carrying on with the fallbacks" >&2
    fi
}

# Compiling at run time is most of a short run, so on Linux the program is also compiled ahead, for this processor.
compile_ahead() {
    local bin=$artifacts/bin launcher=$artifacts/native/abi/launcher vectors
    [ -z "${HESTON_NO_AOT:-}" ] && [ -x "$launcher" ] || return 0
    vectors=$("$bin/heston" doctor --format csv | grep -oiE '(avx512|avx2) kernels' | cut -d' ' -f1 | tr '[:upper:]' '[:lower:]') || vectors=portable
    echo "compiling the program ahead of time, which takes about a minute (HESTON_NO_AOT=1 leaves that out)" >&2
    if dotnet publish "$root/src/HestonNative.Cli" -c Release --use-current-runtime "-p:Vectors=$vectors" \
        -o "$artifacts/ahead" -v quiet --disable-build-servers </dev/null >"$artifacts/ahead.log" 2>&1; then
        mv "$artifacts/ahead/heston" "$bin/heston-$vectors"
        mv "$bin/heston" "$bin/heston-dotnet"
        cp "$launcher" "$bin/heston"
    else
        echo "note: that failed (see artifacts/ahead.log); the program works, but starts more slowly" >&2
    fi
}

build() {
    require_sdk
    mkdir -p "$artifacts"
    install_libraries
    build_native
    is_stale || return 0
    touch "$artifacts/started"
    rm -f "$artifacts/bin/heston" "$artifacts/bin"/heston-*
    dotnet publish "$root/src/HestonNative.Cli" -c Release --use-current-runtime --no-self-contained -p:PublishReadyToRun=true \
        -o "$artifacts/bin" -v quiet --disable-build-servers </dev/null >&2
    compile_ahead
    mv "$artifacts/started" "$artifacts/built"
}

is_stale() {
    [ ! -e "$artifacts/built" ] || [ ! -x "$artifacts/bin/heston" ] || [ -n "$(
        find "$root/src" "$root/native" "$root/cmake" "$root"/*.props \( -name bin -o -name obj \) -prune -o -type f -newer "$artifacts/built" -print -quit
    )" ]
}

word=${1:-build}
shift || true
case $word in
    build)
        build
        dotnet build "$root/HestonNative.sln" -c Release -v quiet --disable-build-servers >&2
        ;;
    run)
        if is_stale; then build; fi
        [ ! -e "$artifacts/bin/heston-dotnet" ] || exec "$artifacts/bin/heston" "$@"
        exec dotnet "$artifacts/bin/heston.dll" "$@"
        ;;
    test)
        build
        if [ -x "$artifacts/native-build/test_hestonlu" ]; then
            "$artifacts/native-build/test_hestonlu"
        elif [ $# = 0 ]; then
            echo "note: without the native LU, the tests that take long on the fallbacks are left out" >&2
            set -- --filter 'Needs!=NativeSpeed'
        fi
        HESTON_PROGRAM=$artifacts/bin/heston dotnet test "$root/HestonNative.sln" -c Release --disable-build-servers "$@"
        ;;
    bench)
        build
        case ${1:-race} in
            python) ls "$artifacts/packages"/*.whl >/dev/null 2>&1 || "$0" pack >&2 ;;
            race | agree | calibration) "${PYTHON:-/usr/bin/python3}" -c 'import QuantLib' 2>/dev/null || install quantlib-python ;;
        esac
        dotnet build "$root/bench" -c Release -v quiet --disable-build-servers >&2
        exec dotnet "$root/bench/bin/Release/net10.0/HestonNative.Benchmarks.dll" "$@"
        ;;
    pack)
        build
        rm -rf "$artifacts/packages"
        dotnet pack "$root/HestonNative.sln" -c Release -o "$artifacts/packages" -v quiet --disable-build-servers >&2
        has python3 || install python3
        if has python3; then python3 "$root/python/build_backend.py" "$artifacts/packages"; fi
        ls "$artifacts/packages"/*
        ;;
    api)
        build
        dotnet build "$root/src/HestonNative.Data" -c Release -v quiet --disable-build-servers >&2
        rm -rf "$artifacts/api" "$artifacts/api-metadata"
        cd "$root"
        dotnet tool restore >&2
        dotnet docfx docs/api/docfx.json --warningsAsErrors --logLevel warning >&2
        echo "$artifacts/api/index.html"
        ;;
    *)
        echo "usage: build.sh [run ARGS... | test | bench [WHAT] | pack | api]" >&2
        exit 2
        ;;
esac
