using System.IO.Compression;
using System.Text;
using System.Text.RegularExpressions;

namespace HestonNative.Cli.Tests;

/// <summary>Changes to one good chain or book: each is read rightly, or refused with a way to go on.</summary>
public class WayThroughTests : CommandTest
{
    private const string Put = $"price {Model} --type put --spot 100 --strike 100 --format json";

    private static readonly HestonModel Truth = new(0.04, 1.5, 0.06, 0.6, -0.7);

    private static string Control { get; } =
        File.ReadAllText(Path.Combine(Root, "tests", "HestonNative.Cli.Tests", "Awkward", "control.csv"));

    [Fact]
    public void A_side_that_cannot_be_read_stops_the_fit_and_the_command_to_try_works()
    {
        string chain = Regex.Replace(Control, "(,P,[0-9]+),", "$1,#VALUE!");
        Outcome refused = Fit(chain);
        refused.AssertRefused("no put can");
        Assert.Contains("'#VALUE!", refused.Errors);
        Assert.Contains("Its headers are quote_date, spot", refused.Errors);
        Assert.Matches("try: heston calibrate .* --skip-unreadable\n$", refused.Errors);
        Fit(chain, "--skip-unreadable --rate 0.03 --dividend 0.01").AssertModel(Truth, 0.01);
    }

    [Fact]
    public void A_tenth_that_cannot_be_read_is_the_first_warning() =>
        Assert.Matches(
            "^warning: .* quotes cannot be read",
            Fit(Regex.Replace(Control, ",(3400|4000),(?=[0-9]+\\.)", ",x,")).Errors
        );

    [Theory]
    [InlineData("1", "-1", "")]
    [InlineData("0", "1", "")]
    [InlineData("Kauf", "Verkauf", "")]
    [InlineData("コール", "プット", "")]
    [InlineData("up", "down", "--map type:up=call --map type:down=put")]
    public void Codes_for_the_side_are_understood(string call, string put, string flags) =>
        Fit(Control.Replace(",C,", $",{call},").Replace(",P,", $",{put},") + "-,-,-,-,-,-,-\n", flags).AssertModel(Truth, 0.002);

    [Fact]
    public void A_mid_and_a_spread_are_a_bid_and_an_ask()
    {
        IEnumerable<string> rows =
            from line in Control.Trim().Split('\n')[1..]
            let cells = line.Split(',')
            let prices = Array.ConvertAll(
                cells[5..],
                text => decimal.Parse(text, System.Globalization.CultureInfo.InvariantCulture)
            )
            select FormattableString.Invariant($"{string.Join(',', cells[..5])},{prices.Average()},{prices[1] - prices[0]}");
        Outcome fit = Fit(string.Join('\n', rows.Prepend("quote_date,spot,expiry,type,strike,Mid,Spread")));
        fit.AssertModel(ModelFile.FromJson(Fit(Control).Output), 1e-6);
        Assert.Equal(1, (double)fit.Json["inside_spread"]!);
    }

    [Theory]
    [InlineData("Pair,Tenor,ATM Mid,ATM Spread,25D RR Mid,25D RR Spread,25D BF Mid,25D BF Spread", "EURUSD,")]
    [InlineData(",ATM,,25D RR,,25D BF,\nTenor,Mid,Spread,Mid,Spread,Mid,Spread", "")]
    public void The_spread_of_a_volatility_is_no_quote(string header, string pair)
    {
        string Quotes(string text) => Run($"read {Write("fx.csv", text)} --spot 1.1 --rate 0.04 --dividend 0.02").Output;
        static string WithoutRows(string table) => Regex.Replace(table, ",[0-9]+,\n", "\n");
        string read = Quotes($"{header}\n{pair}1M,7.1,0.3,-0.4,0.2,0.2,0.1\n{pair}1Y,7.6,0.3,-0.6,0.2,0.3,0.1\n");
        Assert.Contains("0.071", read);
        Assert.Equal(WithoutRows(Quotes("Tenor,ATM,25D RR,25D BF\n1M,7.1,-0.4,0.2\n1Y,7.6,-0.6,0.3\n")), WithoutRows(read));
    }

    [Fact]
    public void A_symbol_may_write_its_decimal_point_as_d() =>
        Assert.Contains(
            ",2.05,1.6,",
            Run(
                $"read {Write("xrp.csv", "instrument_name,mark_price,underlying_price\nXRP_USDC-27MAR26-1d6-C,0.5,2.05\nXRP_USDC-27MAR26-2d2-C,0.22,2.05\n")} --valuation-date 2026-01-16"
            ).Output
        );

    [Fact]
    public void At_the_forward_and_delta_neutral_stay_two_quotes() =>
        Assert.Equal(
            [0.071, 0.072],
            Run($"read {Write("fx.csv", "Tenor,ATMF,DNS\n1Y,7.1,7.2\n")} --spot 1.1 --format json")
                .Numbers("implied_vol")
                .Select(vol => Math.Round(vol, 9))
                .Order()
        );

    [Fact]
    public void An_archive_is_read_and_one_of_several_files_is_asked_for()
    {
        string Zip(params string[] names)
        {
            using ZipArchive archive = ZipFile.Open(Path.Combine(Folder, $"{names.Length}.zip"), ZipArchiveMode.Create);
            foreach (string name in names)
            {
                using Stream entry = archive.CreateEntry(name).Open();
                entry.Write(Encoding.UTF8.GetBytes(name == "chain.csv" ? Control : "other"));
            }

            return $"calibrate @/{names.Length}.zip --format json";
        }

        Run(Zip("README.txt", "chain.csv")).AssertModel(Truth, 0.002);
        string several = Zip("a.csv", "chain.csv", "b.csv");
        Run(several).AssertRefused("--sheet");
        Run($"{several} --sheet chain.csv").AssertModel(Truth, 0.002);
    }

    [Fact]
    public void A_small_archive_that_unpacks_past_the_limit_is_refused_in_little_memory()
    {
        using var part = new MemoryStream();
        using (var packer = new GZipStream(part, CompressionLevel.Optimal))
        {
            packer.Write(new byte[10 << 20]);
        }

        File.WriteAllBytes(Path.Combine(Folder, "big.gz"), [.. Enumerable.Repeat(part.ToArray(), 60).SelectMany(bytes => bytes)]);
        RunProcess("calibrate big.gz", "", ("DOTNET_GCHeapHardLimit", "0x8000000")).AssertRefused("once unpacked");
    }

    [Fact]
    public void An_archive_that_is_cut_off_is_refused()
    {
        using var whole = new MemoryStream();
        using (var packer = new GZipStream(whole, CompressionLevel.Optimal))
        {
            packer.Write(Encoding.UTF8.GetBytes(Control));
        }

        File.WriteAllBytes(Path.Combine(Folder, "cut.gz"), whole.ToArray()[..^100]);
        Run("calibrate @/cut.gz").AssertRefused("not a readable archive");
    }

    [Theory]
    [InlineData("--barrier 80 --barrier-type down-and-in", "--lower-barrier 80 --knock in")]
    [InlineData("--barrier 120 --barrier-type UO", "--upper-barrier 120")]
    public void A_barrier_may_come_with_its_type(string flags, string plain) =>
        Assert.Equal(
            Run($"{Put} --maturity 1 --tolerance 1e-3 {plain}").Numbers("price"),
            Run($"{Put} --maturity 1 --tolerance 1e-3 {flags}").Numbers("price")
        );

    [Theory]
    [InlineData("Europe/London", "America/New_York", "16:00Z", "21:00Z")]
    [InlineData("est", "pst", "21:00Z", "16:00-08:00")]
    public void Two_named_zones_differ(string first, string second, string start, string end) =>
        Assert.Equal(
            Run($"{Put} --valuation-date 2026-01-16T{start} --expiry 2026-01-17T{end}").Numbers("price"),
            Run($"{Put} --valuation-date \"2026-01-16 16:00 {first}\" --expiry \"2026-01-17 16:00 {second}\"").Numbers("price")
        );

    [Theory]
    [InlineData("--rate -0.62", "rate")]
    [InlineData("--valuation-date 2026-01-16 --cash-dividends 2026-01-16:1", "dividend")]
    public void A_likely_slip_gets_a_warning(string flags, string words) =>
        Assert.Matches($"warning: .*{words}", Run($"{Put} --maturity 1 {flags}").Errors);

    [Fact]
    public void A_hint_needs_more_than_a_few_letters_in_common() =>
        Assert.DoesNotContain(
            "if it gives",
            Run(
                $"price {Write("book.csv", "pair,type,strike,maturity,impliedVolatility\nEURUSD,put,1,1,0.1\n")} {Model} --spot 1"
            ).Errors
        );

    private Outcome Fit(string chain, string flags = "") => Run($"calibrate {Write("chain.csv", chain)} {flags} --format json");
}
