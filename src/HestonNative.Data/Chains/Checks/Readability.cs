namespace HestonNative.Data;

/// <summary>A quote that could not be read.</summary>
/// <param name="Line">The number of its row in the file.</param>
/// <param name="Error">Why.</param>
/// <param name="Side">Its type, if that much could be read.</param>
internal sealed record UnreadQuote(int Line, InvalidInputException Error, OptionType? Side);

/// <summary>A bad quote costs only itself. Many of them mean that the file was misunderstood, and that the rest is no fair sample.</summary>
internal static class Readability
{
    // Fewer unread quotes than this share of the others are strays, and not the other side.
    private const double LeastSide = 0.2;

    private const double ShareToWarnOf = 0.1;

    /// <summary>Refuses a chain of which most, or one whole side, could not be read.</summary>
    public static void Require(Reading reading, IReadOnlyList<OptionType?> read, IReadOnlyList<UnreadQuote> unread)
    {
        OptionType? lost = read.Distinct().ToArray() is [{ } only]
            ? (only == OptionType.Call ? OptionType.Put : OptionType.Call)
            : null;
        UnreadQuote[] ofSide =
        [
            .. unread.Where(quote => lost is not null && (quote.Side == lost || quote.Error.Field == Field.Type.Name)),
        ];
        bool lacksSide = ofSide.Length > Math.Max(LeastSide * read.Count, 1);
        if ((!lacksSide && unread.Count <= read.Count) || (reading.Options.SkipsUnreadable && read.Count > 0))
        {
            return;
        }

        UnreadQuote first = lacksSide ? ofSide[0] : unread[0];
        Remedy wayOn = read.Count > 0 ? Remedy.Switch("skip_unreadable") : Remedy.Column(first.Error.Field);
        throw new InvalidInputException(
            first.Error.Code,
            first.Error.Field,
            $"{reading.Name}: {Count(read.Count, unread)}{(lacksSide ? $", and no {Words.Of(lost!.Value)} can" : "")}. "
                + $"The first is in row {first.Line}: {first.Error.Phrase}. "
                + $"{Phrase.Option("map", "FIELD:TEXT=VALUE")} says what a text means, and {wayOn} goes on without those cells"
        );
    }

    /// <summary>The warning that comes before all others, if enough could not be read.</summary>
    public static Phrase? Warning(Reading reading, int read, IReadOnlyList<UnreadQuote> unread) =>
        unread.Count > 0 && unread.Count >= ShareToWarnOf * (read + unread.Count)
            ? (Phrase)
                $"{reading.Name}: {Count(read, unread)}, and were left out. The first is in row {unread[0].Line}: {unread[0].Error.Phrase}"
            : null;

    private static string Count(int read, IReadOnlyList<UnreadQuote> unread) =>
        $"{unread.Count} of its {read + unread.Count} quotes cannot be read";
}
