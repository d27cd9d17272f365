using System.Diagnostics.CodeAnalysis;
using System.Numerics;
using HestonNative.Models;
using HestonNative.Numerics.Dense;
using HestonNative.Study;

namespace HestonNative;

/// <summary>
/// What <see cref="StudyCase.Run"/> measured. Every time is the least of a few runs, so it leaves out warming up and other work.
/// </summary>
public sealed class StudyResult
{
    internal StudyResult() { }

    /// <summary>The settings, with those that the run chose.</summary>
    public StudyCase Case { get; internal init; } = null!;

    /// <summary>The sparse LU that was used.</summary>
    public string SparseBackend { get; internal init; } = "";

    /// <summary>The dense library that was used.</summary>
    public string DenseBackend { get; internal init; } = "";

    /// <summary>The full-order model.</summary>
    public FullOrderResult Full { get; internal init; } = null!;

    /// <summary>POD, and Tu's, Chen's and the optimised DMD. There are none if the full model ran alone.</summary>
    public IReadOnlyList<MethodResult> Methods { get; internal init; } = [];

    /// <summary>
    /// With <see cref="StudyCase.Vary"/>, each method's models of the box, with their worst errors on parameters that they have not
    /// seen. A query on the full model then costs its assembly and LU too, and the offline time includes the training runs.
    /// </summary>
    public IReadOnlyList<ReducedResult> Unseen { get; internal init; } = [];

    /// <summary>With <see cref="StudyCase.Vary"/>, POD's largest model of the box.</summary>
    public ParametricModel? Model { get; internal init; }

    /// <summary>A price that is off, mode counts that were cut, forecasts that blow up, and a back end that stepped in.</summary>
    public IReadOnlyList<string> Warnings { get; internal init; } = [];

    /// <summary>The reduced models of every method.</summary>
    public IEnumerable<ReducedResult> Runs => Methods.SelectMany(method => method.Runs);

    /// <summary>A run without reduced models keeps none, so it is repeated if they are asked for.</summary>
    [AllowNull]
    internal DenseMatrix States
    {
        get => field ??= new FullOrderModel(Case).Snapshots();
        init;
    }

    /// <summary>The full model's state after a step, counted from 1.</summary>
    public ReadOnlySpan<double> Snapshot(int stepNumber) =>
        States.Column((int)Require.Between("the step's number", stepNumber, 1, States.Columns) - 1);
}

/// <summary>The full-order model's price and cost.</summary>
public sealed class FullOrderResult
{
    internal FullOrderResult() { }

    /// <summary>The size of its system.</summary>
    public int Unknowns { get; internal init; }

    /// <summary>Its price at today's spot and variance.</summary>
    public double Price { get; internal init; }

    /// <summary>The true price.</summary>
    public double FourierPrice { get; internal init; }

    /// <summary>The time to build the matrix and the first state.</summary>
    public double AssembleSeconds => Assembly.Seconds;

    /// <summary>The time of the LU, with its ordering and analysis.</summary>
    public double FactorSeconds => Factoring.Seconds;

    /// <summary>The time of all the steps on that LU, for all the payoffs.</summary>
    public double StepSeconds => Steps.Seconds;

    /// <summary>
    /// How far the upper quartile of the LU's repeated timings lies above <see cref="FactorSeconds"/>, as a share of it.
    /// </summary>
    public double FactorSpread => Factoring.Spread;

    /// <summary>The same for <see cref="StepSeconds"/>.</summary>
    public double StepSpread => Steps.Spread;

    /// <summary>The price of each payoff that was stepped.</summary>
    public IReadOnlyList<StrikePrice> Payoffs { get; internal init; } = [];

    /// <summary>The memory of the LU's factors.</summary>
    public long FactorBytes { get; internal init; }

    /// <summary>How far the process's memory rose during the whole study, with its workspaces and reduced models.</summary>
    public long Bytes { get; internal set; }

    /// <summary>Its price's distance from the true one, as a share of that.</summary>
    public double RelativeError => Distance(Price, FourierPrice);

    internal Timed Assembly { get; init; }

    internal Timed Factoring { get; init; }

    internal Timed Steps { get; init; }

    internal static double Distance(double price, double reference) =>
        Math.Abs(price - reference) / Math.Max(Math.Abs(reference), 1e-200);
}

/// <summary>The full-order model's price of one payoff.</summary>
/// <param name="Strike">The payoff's strike.</param>
/// <param name="Price">At today's spot and variance.</param>
/// <param name="FourierPrice">The true price.</param>
public readonly record struct StrikePrice(double Strike, double Price, double FourierPrice)
{
    /// <summary>The price's distance from the true one, as a share of that.</summary>
    public double RelativeError => FullOrderResult.Distance(Price, FourierPrice);
}

/// <summary>One method's models of every size, and details of the size nearest to that of the paper's figure.</summary>
public sealed class MethodResult
{
    internal MethodResult() { }

    /// <summary>"pod", "dmd-tu", "dmd-chen" or "dmd-optimised".</summary>
    public string Method { get; internal init; } = "";

    /// <summary>The numerical rank that the method sees.</summary>
    public int Rank { get; internal init; }

    /// <summary>In descending order.</summary>
    public IReadOnlyList<double> SingularValues { get; internal init; } = [];

    /// <summary>By ascending mode count.</summary>
    public IReadOnlyList<ReducedResult> Runs { get; internal init; } = [];

    /// <summary>The mode count of the error field and the spectrum.</summary>
    public int ShownModes { get; internal init; }

    /// <summary>Reduced less full at maturity, on an even grid that is indexed by v and then by x.</summary>
    public double[,] ErrorField { get; internal init; } = new double[0, 0];

    /// <summary>The relative error of the whole state after each step, at that mode count.</summary>
    public IReadOnlyList<double> ErrorByStep { get; internal init; } = [];

    /// <summary>The POD with the largest mode count; null for a DMD.</summary>
    public Pod? Pod { get; internal init; }

    /// <summary>The DMD with the largest mode count; null for POD.</summary>
    public Dmd? Dmd => field ??= MakeDmd?.Invoke();

    /// <summary>DMD's eigenvalues; empty for POD.</summary>
    public IReadOnlyList<Complex> Spectrum { get; internal init; } = [];

    internal Func<Dmd>? MakeDmd { get; init; }
}

/// <summary>One reduced model against the full one.</summary>
public sealed class ReducedResult
{
    internal ReducedResult() { }

    /// <summary>"pod", "dmd-tu", "dmd-chen" or "dmd-optimised".</summary>
    public string Method { get; internal init; } = "";

    /// <summary>Its size.</summary>
    public int Modes { get; internal init; }

    /// <summary>Its price at today's spot and variance.</summary>
    public double Price { get; internal init; }

    /// <summary>That price's distance from the full model's, as a share of it.</summary>
    public double RelativePriceError { get; internal init; }

    /// <summary>The same over all unknowns and steps.</summary>
    public double RelativeFrobeniusError { get; internal init; }

    /// <summary>The time to build it from the snapshots.</summary>
    public double OfflineSeconds { get; internal init; }

    /// <summary>The time of one price.</summary>
    public double OnlineSeconds { get; internal init; }

    /// <summary>The time of the whole field at maturity.</summary>
    public double OnlineFieldSeconds { get; internal init; }

    /// <summary>How many of a DMD's modes grow with time.</summary>
    public int GrowingModes { get; internal init; }

    /// <summary>If any do, the size of its state at twice the maturity over that at the maturity. Otherwise it is 1.</summary>
    public double Growth { get; internal init; }

    /// <summary>For POD on unseen parameters, the worst of its own estimates of its relative price error.</summary>
    public double? ErrorEstimate { get; internal set; }

    /// <summary>The time of one price with that estimate.</summary>
    public double? EstimateSeconds { get; internal set; }

    /// <summary>The speed-up with the upper quartile of the online timings, and with that of the full model's.</summary>
    public ParameterRange SpeedupRange { get; internal init; }

    /// <summary>The full model's steps over the time of one price. It leaves out the snapshots and the offline work.</summary>
    public double Speedup { get; internal init; }

    /// <summary>The fewest prices for which the snapshots, the offline work and the online prices take no longer than
    /// running the steps each time on the reused LU. Null if there is no such number.</summary>
    public double? BreakEvenQueries { get; internal init; }
}
