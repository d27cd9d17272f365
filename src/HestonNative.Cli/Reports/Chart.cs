using ScottPlot;
using ScottPlot.Plottables;
using ScottPlot.TickGenerators;

namespace HestonNative.Cli.Reports;

/// <summary>How a series is drawn.</summary>
internal enum Stroke
{
    LineAndPoints,
    Line,
    Dashes,
    Points,
}

/// <summary>An axis's title, and whether it is logarithmic.</summary>
internal readonly record struct Axis(string Title, bool Log = false)
{
    public static implicit operator Axis(string title) => new(title);

    public double Place(double value) => Log ? Math.Log10(value) : value;
}

/// <summary>One figure. This is the only file that knows the plotting library, which is therefore loaded only to plot.</summary>
internal sealed class Chart(string title, Axis x, Axis y)
{
    /// <summary>The colour of what is shown only for comparison.</summary>
    public const int Grey = 7;

    // Okabe and Ito's colours, which stay distinct under colour blindness.
    private static readonly string[] Palette =
    [
        "#0072B2",
        "#D55E00",
        "#009E73",
        "#CC79A7",
        "#E69F00",
        "#56B4E9",
        "#555555",
        "#BBBBBB",
    ];

    private const int Width = 760,
        Height = 520;

    private readonly List<Action<Plot>> _layers = [];

    // What the series and the fields show, as rows of a name, a place and any value there.
    private readonly List<IEnumerable<Value[]>> _data = [];

    public Chart Series(string? name, int colour, Stroke stroke, IEnumerable<(double X, double Y)> points)
    {
        (double X, double Y)[] all = [.. points];
        _data.Add(all.Select(Value[] (point) => [name ?? "", point.X, point.Y, default]));
        Coordinates[] placed =
        [
            .. all.Select(point => new Coordinates(x.Place(point.X), y.Place(point.Y)))
                .Where(point => double.IsFinite(point.X + point.Y)),
        ];
        return placed.Length == 0
            ? this
            : Layer(plot =>
            {
                Scatter series = plot.Add.Scatter(placed, Color.FromHex(Palette[colour % Palette.Length]));
                series.LegendText = name ?? "";
                series.LineWidth = stroke == Stroke.Points ? 0 : 2;
                series.LinePattern = stroke == Stroke.Dashes ? LinePattern.Dashed : LinePattern.Solid;
                series.MarkerSize = stroke is Stroke.Line or Stroke.Dashes ? 0 : 7;
                series.MarkerShape = (MarkerShape[])[MarkerShape.FilledCircle, MarkerShape.OpenSquare, MarkerShape.Eks]
                    is var shapes
                    ? shapes[colour % shapes.Length]
                    : default;
            });
    }

    /// <summary>A series for each group, under its key and in the next colour.</summary>
    public Chart Lines<T>(IEnumerable<IGrouping<string, T>> groups, Func<T, (double, double)> point, Stroke stroke = default) =>
        groups.Index().Aggregate(this, (_, line) => Series(line.Item.Key, line.Index, stroke, line.Item.Select(point)));

    /// <summary>Values on an even grid, indexed by y and then x. Signed ones get a scale that is white at zero.</summary>
    public Chart Field(double[,] values, (double Low, double High) across, (double Low, double High) up, string unit, bool signed)
    {
        int rows = values.GetLength(0),
            columns = values.GetLength(1);
        _data.Add(
            from i in Enumerable.Range(0, rows)
            from j in Enumerable.Range(0, columns)
            let atX = double.Lerp(across.Low, across.High, (j + 0.5) / columns)
            let atY = double.Lerp(up.Low, up.High, (i + 0.5) / rows)
            select (Value[])[unit, atX, atY, values[i, j]]
        );
        return Layer(plot =>
        {
            Heatmap map = plot.Add.Heatmap(values);
            (map.FlipVertically, map.Smooth, map.Rectangle) = (
                true,
                !signed,
                new CoordinateRect(across.Low, across.High, up.Low, up.High)
            );
            if (signed)
            {
                double largest = Math.Max(values.Cast<double>().Max(Math.Abs), 1e-300);
                (map.Colormap, map.ManualRange) = (Diverging(), new ScottPlot.Range(-largest, largest));
            }

            AddScale(plot, map, unit);
            plot.Axes.Margins(0, 0);
        });
    }

    /// <summary>Points coloured by a signed value.</summary>
    public Chart Bubbles(IReadOnlyList<(double X, double Y, double Value)> points, string unit) =>
        Layer(plot =>
        {
            var scale = new ColourScale(Math.Max(points.Max(point => Math.Abs(point.Value)), 1e-12));
            foreach ((double across, double up, double value) in points)
            {
                Marker marker = plot.Add.Marker(
                    x.Place(across),
                    y.Place(up),
                    MarkerShape.FilledCircle,
                    11,
                    scale.Colormap.GetColor(value, scale.GetRange())
                );
                (marker.MarkerStyle.OutlineColor, marker.MarkerStyle.OutlineWidth) = (Colors.Gray, 0.5f);
            }

            AddScale(plot, scale, unit);
        });

    /// <summary>Writes a PNG file and returns its bytes.</summary>
    public byte[] Save(OutputFiles files, string path)
    {
        byte[] png = Render(plot => plot.GetImageBytes(Width, Height, ImageFormat.Png));
        files.Write(path, stream => stream.Write(png));
        return png;
    }

    public void SaveSvg(OutputFiles files, string path)
    {
        string svg = Render(plot => plot.GetSvgXml(Width, Height));
        files.WriteText(path, svg);
    }

    /// <summary>Writes the points of its series and fields.</summary>
    public void SaveCsv(OutputFiles files, string path) =>
        files.WriteCsv(path, ["series", x.Title, y.Title, "value"], _data.SelectMany(rows => rows));

    private T Render<T>(Func<Plot, T> render)
    {
        try
        {
            return Draw(render);
        }
        catch (Exception absent)
            when (absent.GetBaseException() is DllNotFoundException or BadImageFormatException or FileNotFoundException)
        {
            throw new IOException(
                "no plot can be drawn, since the graphics library Skia did not load here; run without --out, or install the tool again",
                absent
            );
        }
    }

    private T Draw<T>(Func<Plot, T> render)
    {
        using var plot = new Plot();
        _layers.ForEach(layer => layer(plot));
        plot.Title(title, 17);
        foreach ((IAxis side, Axis axis) in new (IAxis, Axis)[] { (plot.Axes.Bottom, x), (plot.Axes.Left, y) })
        {
            (side.Label.Text, side.Label.Bold, side.Label.FontSize, side.TickLabelStyle.FontSize) = (axis.Title, false, 15, 13);
            side.TickGenerator = axis.Log
                ? new NumericAutomatic
                {
                    MinorTickGenerator = new LogMinorTickGenerator(),
                    IntegerTicksOnly = true,
                    LabelFormatter = power => Brief(Math.Pow(10, power)),
                }
                : new NumericAutomatic { LabelFormatter = Brief };
        }

        // A logarithmic axis has labels only on whole decades, so it must reach them.
        plot.Axes.AutoScale();
        foreach (IAxis side in new IAxis[] { plot.Axes.Bottom, plot.Axes.Left }.Where((_, i) => (i == 0 ? x : y).Log))
        {
            side.Range.Set(Math.Floor(side.Min) - 0.02, Math.Ceiling(side.Max) + 0.02);
        }

        if (plot.GetPlottables<Scatter>().Any(series => series.LegendText.Length > 0))
        {
            plot.ShowLegend(Edge.Bottom);
            (plot.Legend.FontSize, plot.Legend.OutlineWidth, plot.Legend.ShadowColor) = (13, 0, Colors.Transparent);
        }

        return render(plot);
    }

    private static string Brief(double value) => TableWriter.Rounded(Math.Abs(value) < 1e-250 ? 0 : value, 5).ToString();

    private static ScottPlot.Colormaps.CustomInterpolated Diverging() =>
        new([Color.FromHex(Palette[0]), Colors.White, Color.FromHex(Palette[1])]);

    private static void AddScale(Plot plot, IHasColorAxis source, string unit)
    {
        ScottPlot.Panels.ColorBar bar = plot.Add.ColorBar(source);
        (bar.Label, bar.LabelStyle.Bold, bar.Axis.TickGenerator) = (unit, false, new NumericAutomatic { LabelFormatter = Brief });
    }

    private Chart Layer(Action<Plot> draw)
    {
        _layers.Add(draw);
        return this;
    }

    private sealed class ColourScale(double largest) : IHasColorAxis
    {
        public IColormap Colormap { get; set; } = Diverging();

        public ScottPlot.Range GetRange() => new(-largest, largest);
    }
}
