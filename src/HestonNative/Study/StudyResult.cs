using System.Numerics;
using HestonNative.Models;
using HestonNative.Numerics.Dense;

namespace HestonNative;

/// <summary>What <see cref="StudyCase.Run"/> measured. Every time is the least of a few runs, so that none includes warming up.</summary>
public sealed class StudyResult
{
    internal StudyResult() { }

    /// <summary>The settings.</summary>
    public StudyCase Case { get; internal init; } = null!;

    /// <summary>The sparse LU that was used.</summary>
    public string SparseBackend { get; internal init; } = "";

    /// <summary>The dense library that was used.</summary>
    public string DenseBackend { get; internal init; } = "";

    /// <summary>The full-order model.</summary>
    public FullOrderResult Full { get; internal init; } = null!;

    /// <summary>POD, Tu's DMD and Chen's DMD.</summary>
    public IReadOnlyList<MethodResult> Methods { get; internal init; } = [];

    /// <summary>
    /// With <see cref="StudyCase.Vary"/>, each method's models of the box, with their worst errors on parameters that they have not
    /// seen. A query on the full model then costs its assembly and LU too, and the offline time includes the training runs.
    /// </summary>
    public IReadOnlyList<ReducedResult> Unseen { get; internal init; } = [];

    /// <summary>Sides that spoil the price, mode counts that were cut, modes that grow, and a back end that stepped in.</summary>
    public IReadOnlyList<string> Warnings { get; internal init; } = [];

    /// <summary>The reduced models of every method.</summary>
    public IEnumerable<ReducedResult> Runs => Methods.SelectMany(method => method.Runs);

    internal DenseMatrix States { get; init; } = null!;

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
    public double AssembleSeconds { get; internal init; }

    /// <summary>The time of the LU, with its ordering and analysis.</summary>
    public double FactorSeconds { get; internal init; }

    /// <summary>The time of all the steps on that LU.</summary>
    public double StepSeconds { get; internal init; }

    /// <summary>The memory of the LU's factors.</summary>
    public long FactorBytes { get; internal init; }

    /// <summary>The memory of those, the matrix and the snapshots.</summary>
    public long Bytes { get; internal init; }

    /// <summary>Its price's distance from the true one, as a share of that.</summary>
    public double RelativeError => Distance(Price, FourierPrice);

    internal static double Distance(double price, double reference) =>
        Math.Abs(price - reference) / Math.Max(Math.Abs(reference), 1e-200);
}

/// <summary>One method's models of every size, and details of the size nearest to that of the paper's figure.</summary>
public sealed class MethodResult
{
    internal MethodResult() { }

    /// <summary>"pod", "dmd-tu" or "dmd-chen".</summary>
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

    /// <summary>"pod", "dmd-tu" or "dmd-chen".</summary>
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

    /// <summary>The full model's steps over the time of one price. It leaves out the snapshots and the offline work.</summary>
    public double Speedup { get; internal init; }

    /// <summary>The fewest prices for which the snapshots, the offline work and the online prices take no longer than
    /// running the steps each time on the reused LU. Null if there is no such number.</summary>
    public double? BreakEvenQueries { get; internal init; }
}
