#!/usr/bin/env pwsh
# Builds, runs, tests, benchmarks and packs HestonNative, with the same words as build.sh. It installs nothing.
$ErrorActionPreference = 'Stop'
$env:DOTNET_NOLOGO = $env:DOTNET_CLI_TELEMETRY_OPTOUT = '1'
$root = $PSScriptRoot
$artifacts = Join-Path $root artifacts
$stamp = Join-Path $artifacts built

function Write-Note($text) { [Console]::Error.WriteLine($text) }

# Runs a build step with its output on standard error.
function Invoke-Dotnet {
    & dotnet @args -c Release -v quiet --disable-build-servers | ForEach-Object { Write-Note $_ }
    if ($LASTEXITCODE) { exit $LASTEXITCODE }
}

function Build-Native {
    if (Get-Command cmake -ErrorAction SilentlyContinue) {
        $log = "$artifacts/native.log"
        & cmake -S "$root/native" -B "$artifacts/native-build" -DHN_TESTS=ON *> $log
        if (-not $LASTEXITCODE) { & cmake --build "$artifacts/native-build" --config Release *>> $log }
        if (-not $LASTEXITCODE) { & cmake --install "$artifacts/native-build" --config Release --prefix "$artifacts/native" *>> $log }
        if (-not $LASTEXITCODE) { return }
    }
    Write-Note 'note: carrying on with the fallbacks; the native LU needs cmake and a C compiler (see artifacts/native.log)'
}

function Build-Program {
    if (-not (Get-Command dotnet -ErrorAction SilentlyContinue) -or -not ((& dotnet --list-sdks) -match '^10\.')) {
        Write-Note 'error: the .NET 10 SDK is needed; get it from https://dotnet.microsoft.com/download/dotnet/10.0'
        exit 2
    }
    New-Item -ItemType Directory -Force $artifacts | Out-Null
    $started = Get-Date
    Build-Native
    Invoke-Dotnet publish "$root/src/HestonNative.Cli" --use-current-runtime --no-self-contained '-p:PublishReadyToRun=true' -o "$artifacts/bin"
    (New-Item -ItemType File -Force $stamp).LastWriteTime = $started
}

function Test-Stale {
    if (-not (Test-Path $stamp) -or -not (Test-Path "$artifacts/bin/heston.dll")) { return $true }
    $built = (Get-Item $stamp).LastWriteTime
    $sources = @(Get-ChildItem "$root/src", "$root/native", "$root/cmake" -Recurse -File) + @(Get-ChildItem "$root/*.props")
    [bool]($sources | Where-Object { $_.FullName.Substring($root.Length) -notmatch '[\\/](bin|obj)[\\/]' -and $_.LastWriteTime -gt $built })
}

$word = if ($args.Count) { $args[0] } else { 'build' }
# PowerShell turns 4,8,12 into an array, which is joined again here.
$rest = @(for ($i = 1; $i -lt $args.Count; $i++) { $args[$i] -join ',' })
switch ($word) {
    'build' {
        Build-Program
        Invoke-Dotnet build "$root/HestonNative.sln"
    }
    'run' {
        if (Test-Stale) { Build-Program }
        # A script that spells out the variable for its input would swallow the process's standard input too.
        if ($MyInvocation.PipelinePosition -gt 1) {
            (Get-Variable input).Value | & dotnet "$artifacts/bin/heston.dll" @rest
        } else {
            & dotnet "$artifacts/bin/heston.dll" @rest
        }
    }
    'test' {
        Build-Program
        if (Test-Path "$artifacts/native/*hestonlu*") {
            & ctest --test-dir "$artifacts/native-build" -C Release --output-on-failure
            if ($LASTEXITCODE) { exit $LASTEXITCODE }
        } elseif (-not $rest) {
            Write-Note 'note: without the native LU, the tests that take long on the fallbacks are left out'
            $rest = '--filter', 'Needs!=NativeSpeed'
        }
        & dotnet test "$root/HestonNative.sln" -c Release --disable-build-servers @rest
    }
    'bench' {
        Build-Program
        Invoke-Dotnet build "$root/bench"
        & dotnet "$root/bench/bin/Release/net10.0/HestonNative.Benchmarks.dll" @rest
    }
    'pack' {
        Build-Program
        Invoke-Dotnet pack "$root/HestonNative.sln" -o "$artifacts/packages"
        $python = Get-Command python3, python -ErrorAction SilentlyContinue | Select-Object -First 1
        if ($python) { & $python "$root/python/build_backend.py" "$artifacts/packages" } else { Write-Note 'note: the wheel needs Python' }
        (Get-ChildItem "$artifacts/packages").FullName
    }
    'api' {
        Build-Program
        Invoke-Dotnet build "$root/src/HestonNative.Data"
        Push-Location $root
        & dotnet tool restore
        & dotnet docfx docs/api/docfx.json --warningsAsErrors --logLevel warning
        Pop-Location
    }
    default {
        Write-Note 'usage: build.ps1 [run ARGS... | test | bench [WHAT] | pack | api]'
        exit 2
    }
}
exit $LASTEXITCODE
