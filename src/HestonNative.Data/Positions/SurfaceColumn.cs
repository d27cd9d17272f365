namespace HestonNative.Data;

/// <summary>A column of scenarios such as vol_change:1y:90%, which moves the quotes at one tenor and strike.</summary>
/// <param name="Column">Its place in the table.</param>
/// <param name="Name">Its heading.</param>
/// <param name="Node">Its tenor and its strike, with no change.</param>
internal sealed record SurfaceColumn(int Column, string Name, VolChangePoint Node)
{
    public const string Shape = "vol_change:TENOR:SHARE";

    // A larger strike over the spot is more likely to be in per cent, or in money.
    private const double MostShare = 10;

    public static bool IsOne(string name) => name.Split(':') is [var first, _, ..] && HeaderName.Letters(first) == "volchange";

    /// <exception cref="InvalidInputException">A heading has no tenor or no share.</exception>
    public static SurfaceColumn[] AllOf(Table table) =>
        [
            .. from one in table.Header.Index()
            where IsOne(one.Item)
            select new SurfaceColumn(one.Index, one.Item, NodeOf(one.Item)),
        ];

    /// <summary>The per cent in the heading is the strike's, and no unit of the cells. An empty cell is no change.</summary>
    public VolChangePoint Read(string[] cells, CellFormat[] formats) =>
        cells.ElementAtOrDefault(Column) is [_, ..] text
            ? new(Node.Tenor, Node.Share, new Cell(Name, text, formats[Column] with { Divisor = 1 }).Ratio)
            : Node;

    private static VolChangePoint NodeOf(string name)
    {
        var heading = new Cell("a column of scenarios", name, CellFormat.OfFlags(DateOrder.Auto));
        return
            name.Split(':', StringSplitOptions.TrimEntries) is [_, var tenor, var share]
            && (heading with { Text = tenor }).Years is > 0 and var years
            && NumberText.Parse(heading.Field, share, default) is > 0 and <= MostShare and var strike
            ? new(years, strike, 0)
            : throw heading.Bad($"{Shape}, with the strike as a share of the spot, such as vol_change:1y:90%");
    }
}
