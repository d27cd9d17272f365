using System.Globalization;
using System.Text.RegularExpressions;

namespace HestonNative.Cli.Commands;

/// <summary>The name of a shard's extra last column, whose cells hold each row's place in the book.</summary>
/// <param name="Index">Which shard, counting from 0.</param>
/// <param name="Count">How many shards there are.</param>
/// <param name="Rows">The rows in this shard.</param>
/// <param name="Total">The rows in the book.</param>
/// <param name="Failed">This shard's rows that are not ok.</param>
/// <param name="Run">A digest of the book and of every setting that changes the output.</param>
/// <param name="Sum">A digest of the shard's own output without this column.</param>
internal sealed partial record ShardLabel(int Index, int Count, int Rows, int Total, int Failed, string Run, string Sum)
{
    public static ShardLabel? Find(string line)
    {
        Match match = Pattern().Match(line);
        int Number(int group) => int.Parse(match.Groups[group].ValueSpan, CultureInfo.InvariantCulture);
        return match.Success
            ? new(Number(1), Number(2), Number(3), Number(4), Number(5), match.Groups[6].Value, match.Groups[7].Value)
            : null;
    }

    public override string ToString() => $"shard v1 {Index}/{Count} rows {Rows}/{Total} failed {Failed} run {Run} sum {Sum}";

    [GeneratedRegex(
        "shard v1 ([0-9]{1,9})/([0-9]{1,9}) rows ([0-9]{1,9})/([0-9]{1,9}) failed ([0-9]{1,9}) run ([0-9a-f]{16}) sum ([0-9a-f]{16})(\": [0-9]+},?)?$",
        RegexOptions.RightToLeft
    )]
    private static partial Regex Pattern();
}
