using HestonNative.Models;
using HestonNative.Numerics.Dense;
using HestonNative.Study;

namespace HestonNative;

/// <summary>A reduced model's price.</summary>
/// <param name="Price">At today's spot and variance.</param>
/// <param name="ErrorEstimate">
/// Its distance from the full-order model's price, as a share of that. It is an estimate that errs high, and not a bound.
/// </param>
/// <param name="CorrectedPrice">
/// The price of the larger model that gave the estimate. It is far nearer, and has no estimate itself.
/// </param>
public readonly record struct ReducedPrice(double Price, double ErrorEstimate, double CorrectedPrice);

/// <summary>
/// The POD-Galerkin model of a study's box of parameters. A query touches nothing of the mesh's size, and may come from any
/// thread.
/// </summary>
public sealed class ParametricModel
{
    // The estimate is this many times the distance from the reference model, at its worst over the last share of the steps.
    private const double Safety = 3,
        LastShare = 0.25;

    // What rounding and the cut of the boundary data may leave of both models' errors.
    private const double LeastError = 1e-9;

    private readonly ReducedSystem _system;

    /// <param name="box">The parameters.</param>
    /// <param name="samples">Those of the training runs.</param>
    /// <param name="basis">The model's modes.</param>
    /// <param name="reference">
    /// The projection on those modes, further ones, and those of the adjoint. With the adjoint's modes its error in the price is
    /// a product of two small errors, so it can judge the model.
    /// </param>
    internal ParametricModel(VariedBox box, StudyParameters[] samples, DenseMatrix basis, ReducedSystem reference)
    {
        Box = box;
        SampledParameters = samples;
        Basis = basis;
        Reference = reference;
        _system = reference.Leading(basis.Columns);
        double[] low = box.Low.ToArray(),
            high = box.High.ToArray();
        Ranges = box.Axes.ToDictionary(NameOf, place => new ParameterRange(low[place], high[place]));
        Samples = [.. samples.Select(sample => box.Axes.ToDictionary(NameOf, place => sample.ToArray()[place]))];
    }

    /// <summary>
    /// The names of the operator's affine terms. Each is that of the term's weight, such as "rho_sigma" for ρσ.
    /// <see cref="FullOrderModel.Terms"/> has their full matrices.
    /// </summary>
    public static IReadOnlyList<string> TermNames => AffineTerms.Names.AsReadOnly();

    /// <summary>The parameters that are varied.</summary>
    public IReadOnlyDictionary<string, ParameterRange> Ranges { get; }

    /// <summary>Their values in each training run, in the order of choice.</summary>
    public IReadOnlyList<IReadOnlyDictionary<string, double>> Samples { get; }

    /// <summary>The number of modes.</summary>
    public int Modes => Basis.Columns;

    internal VariedBox Box { get; }

    internal StudyParameters[] SampledParameters { get; }

    internal DenseMatrix Basis { get; }

    internal ReducedSystem Reference { get; }

    /// <summary>Reads a file that <see cref="Save"/> or a study's export wrote.</summary>
    /// <exception cref="InvalidInputException">It is another kind of file, or is damaged.</exception>
    public static ParametricModel Load(string path)
    {
        using FileStream file = File.OpenRead(path);
        return ParametricModelFile.Read(file, path);
    }

    /// <summary>Writes an .npz file, which NumPy also opens.</summary>
    public void Save(string path)
    {
        using FileStream file = File.Create(path);
        ParametricModelFile.Write(this, file);
    }

    /// <summary>A mode of the orthonormal basis U, counting from 0.</summary>
    public ReadOnlySpan<double> Mode(int index) => Basis.Column((int)Require.Between("index", index, 0, Modes - 1));

    /// <summary>UᵀA U of one of <see cref="TermNames"/>, column by column.</summary>
    public ReadOnlySpan<double> Term(int index) =>
        _system.Stiffness[(int)Require.Between("index", index, 0, TermNames.Count - 1)].Values;

    /// <summary>The factors on the terms, whose sum is then the operator.</summary>
    /// <param name="parameters">A value within each of <see cref="Ranges"/>.</param>
    /// <exception cref="InvalidInputException">A parameter is missing, is not varied or lies outside its range.</exception>
    public double[] Weights(IReadOnlyDictionary<string, double> parameters) => AffineTerms.Weights(Checked(parameters));

    /// <summary>The price, with an estimate of its error that needs no full solve.</summary>
    /// <param name="parameters">A value within each of <see cref="Ranges"/>.</param>
    /// <exception cref="InvalidInputException">A parameter is missing, is not varied or lies outside its range.</exception>
    public ReducedPrice Price(IReadOnlyDictionary<string, double> parameters) => PriceAt(Checked(parameters));

    /// <summary>The same price without the estimate, which takes most of the time.</summary>
    /// <param name="parameters">A value within each of <see cref="Ranges"/>.</param>
    /// <exception cref="InvalidInputException">A parameter is missing, is not varied or lies outside its range.</exception>
    public double PriceAlone(IReadOnlyDictionary<string, double> parameters) => _system.At(Checked(parameters)).Price();

    /// <summary>The model of its leading modes, which is quicker and less accurate.</summary>
    public ParametricModel WithModes(int modes) =>
        new(Box, SampledParameters, Basis.Slice(0, (int)Require.Between("modes", modes, 1, Modes)), Reference);

    internal ReducedModel At(StudyParameters at) => _system.At(at);

    /// <summary>At one time the two models could agree by chance, so they are compared over the last steps.</summary>
    internal ReducedPrice PriceAt(StudyParameters at)
    {
        double[] own = _system.Prices(at),
            better = Reference.Prices(at);
        double gap = own.Zip(better, (a, b) => Math.Abs(a - b)).TakeLast((int)Math.Ceiling(LastShare * own.Length)).Max();
        double estimate = Safety * gap / Math.Abs(better[^1]) + LeastError;
        return new(own[^1], double.MinNumber(estimate, double.MaxValue), better[^1]);
    }

    private static string NameOf(int place) => StudyParameters.All[place].Name;

    private StudyParameters Checked(IReadOnlyDictionary<string, double> parameters)
    {
        ArgumentNullException.ThrowIfNull(parameters);
        if (parameters.Keys.FirstOrDefault(name => !Ranges.ContainsKey(name)) is { } other)
        {
            throw new InvalidInputException(
                ErrorCode.Unknown,
                other,
                $"the model does not vary {other}; it varies {string.Join(", ", Ranges.Keys)}"
            );
        }

        double[] values = Box.Low.ToArray();
        foreach (int place in Box.Axes)
        {
            string name = NameOf(place);
            values[place] = parameters.TryGetValue(name, out double value)
                ? Require.Between(name, value, Ranges[name].Low, Ranges[name].High)
                : throw new InvalidInputException(ErrorCode.Missing, name, $"the model varies {name}, so it needs its value");
        }

        return StudyParameters.Of(values);
    }
}
