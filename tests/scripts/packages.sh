#!/usr/bin/env bash
# Packs the tool and the library, and uses both outside the checkout: with the native kernel, and then without it.
set -euo pipefail
root=$(cd "$(dirname "${BASH_SOURCE[0]}")/../.." && pwd)
packages=$root/artifacts/packages
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
expect() { grep -E "$1" >/dev/null || { echo "expected: $1" >&2 && return 1; }; }

"$root/build.sh" pack
for entry in 'runtimes/.*/native/.*hestonlu' 'lib/net10.0/HestonNative.xml' 'lib/net10.0/HestonNative.Numerics.dll'; do
    unzip -l "$packages"/HestonNative.[0-9]*.nupkg | expect "$entry"
done
documented=$(unzip -p "$packages"/HestonNative.[0-9]*.nupkg lib/net10.0/HestonNative.xml)
expect '"T:HestonNative.HestonPricer"' <<<"$documented"
if grep 'name=".:HestonNative\.Pde\.' <<<"$documented"; then echo "the package documents internal members" >&2 && exit 1; fi
unzip -l "$packages"/HestonNative.[0-9]*.snupkg | expect 'HestonNative.pdb'

# The manual's recipe, for a new user who has this machine's sources and an empty cache.
mkdir -p "$work/home/.nuget"
[ ! -d "$HOME/.nuget/NuGet" ] || cp -r "$HOME/.nuget/NuGet" "$work/home/.nuget"
export DOTNET_CLI_HOME=$work/home NUGET_PACKAGES=$work/packages DOTNET_NOLOGO=1 DOTNET_CLI_TELEMETRY_OPTOUT=1
cd "$work"
dotnet nuget add source "$packages" --name HestonNative
dotnet tool install HestonNative.Tool --tool-path tool
tool/heston study digital --out study --format json | expect '"sparse": "native"'
test -s study/report.html
tool/heston price "$root/examples/book.csv" --backend native --format csv | expect ',pde,ok,'
tool/heston calibrate "$root/examples/chain.csv" --exercise american --backend native --format json | expect rmse_vol_points

dotnet new console -o app --no-restore >/dev/null
dotnet add app package HestonNative.Data >/dev/null
cat >app/Program.cs <<'EOF'
using HestonNative;
using HestonNative.Data;

var put = new OptionContract(OptionType.Put, strike: 10, maturity: 0.25) { Exercise = Exercise.American };
var pricer = new HestonPricer(new PricerOptions { Backend = Enum.Parse<SparseBackend>(args[0]), Accuracy = new(1e-4) });
PriceResult result = pricer.Price(put, new Market(spot: 10, rate: 0.1), new HestonModel(0.0625, 5, 0.16, 0.9, 0.1));
Console.WriteLine(FormattableString.Invariant($"{result.Status} {result.Price:F3} {Chain.Load(args[1]).Quotes.Count}"));
EOF
dotnet build app -o out -v quiet --disable-build-servers
dotnet out/app.dll Native "$root/examples/chain.csv" | expect '^Ok 0.520 [1-9]' # Ikonen and Toivanen give 0.52003

find tool out -name '*hestonlu*' -delete
dotnet out/app.dll Auto "$root/examples/chain.csv" | expect '^Ok 0.520 [1-9]'
tool/heston doctor --format csv | expect '^sparse,native,missing'
tool/heston price "$root/examples/book.csv" --tolerance 1e-3 --format csv | expect ',pde,ok,'
echo "the packages work"
