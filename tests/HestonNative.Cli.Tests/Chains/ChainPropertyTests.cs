using System.Text;
using HestonNative.Data;

namespace HestonNative.Cli.Tests;

public class ChainPropertyTests
{
    private const int Draws = 400;

    [Fact]
    public void Any_mix_of_layouts_and_units_gives_the_same_quotes_or_names_a_flag()
    {
        List<string> refusals = [];
        for (int seed = 0; seed < Draws; seed++)
        {
            var writer = new ChainWriter(seed);
            string text = writer.Write();
            try
            {
                using var file = new MemoryStream(Encoding.UTF8.GetBytes(text));
                Chain chain = Chain.Read(file, "chain", new() { Values = writer.Values });
                Assert.True(
                    Plain(writer.Quotes)
                        == Plain(
                            chain.Quotes.Select(quote =>
                                (quote.Contract.Type, quote.Contract.Strike, quote.Contract.Maturity, quote.Price)
                            )
                        ),
                    $"seed {seed}: {string.Join('\n', [.. chain.Notes, .. chain.Skipped.Cast<object>()])}\n{text[..500]}"
                );
            }
            catch (InvalidInputException doubt)
            {
                Assert.Contains(" --", doubt.Message);
                refusals.Add($"seed {seed}: {doubt.Message}\n{text[..300]}");
            }
        }

        Assert.True(refusals.Count <= Draws / 50, string.Join('\n', refusals));
    }

    private static string Plain(IEnumerable<(OptionType Type, double Strike, double Years, double Price)> quotes) =>
        string.Join(' ', quotes.Select(quote => $"{quote.Type} {quote.Strike:G9} {quote.Years:G9} {quote.Price:G8}").Order());
}
