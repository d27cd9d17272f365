using HestonNative.Models;

namespace HestonNative;

/// <summary>How a dynamic mode decomposition finds its eigenvalues.</summary>
public enum DmdVariant
{
    /// <summary>Exact DMD (Tu et al.), from the snapshots' own SVD. It resolves singular values down to 1e-14 of the largest.</summary>
    Exact,

    /// <summary>Chen et al.'s variant, from the eigenvectors of S₀ᵀS₀. It is cheaper, and resolves them down to about 1e-8.</summary>
    Chen,

    /// <summary>
    /// Optimised DMD (Askham and Kutz), whose eigenvalues and amplitudes are fitted to all snapshots by variable projection. It
    /// is the most accurate for its size, and the dearest.
    /// </summary>
    Optimised,
}

/// <summary>What the amplitudes of the modes are fitted to.</summary>
public enum DmdAmplitudes
{
    /// <summary>All snapshots, by least squares (Jovanović et al.).</summary>
    Optimal,

    /// <summary>The first snapshot alone.</summary>
    FirstSnapshot,
}

/// <summary>The settings of <see cref="Dmd.Compute"/>.</summary>
public sealed record DmdOptions
{
    /// <summary>How many modes to keep, at most 300; if null, the numerical rank.</summary>
    public int? Modes
    {
        get;
        init => field = value is { } count ? (int)Require.Between("modes", count, 1, int.MaxValue) : null;
    }

    /// <summary>The algorithm.</summary>
    public DmdVariant Variant
    {
        get;
        init => field = Require.Defined("variant", value);
    }

    /// <summary>How the amplitudes are fitted. Optimised DMD always fits them to all snapshots.</summary>
    public DmdAmplitudes Amplitudes
    {
        get;
        init => field = Require.Defined("amplitudes", value);
    }

    /// <summary>How many later snapshots are stacked under each one. A standing wave needs at least 1.</summary>
    public int Delays
    {
        get;
        init => field = (int)Require.Between("delays", value, 0, int.MaxValue);
    }

    /// <summary>Whether eigenvalues outside the unit circle are moved onto it before the amplitudes are fitted, so that no mode grows.</summary>
    public bool Stable { get; init; }

    /// <summary>The time of the first snapshot.</summary>
    public double StartTime
    {
        get;
        init => field = Require.Between("start time", value, -Require.LargestAmount, Require.LargestAmount);
    }

    /// <summary>The dense library: "auto", "mkl", "openblas", "managed", or the name or path of a LAPACK library.</summary>
    public string Lapack { get; init; } = "auto";
}
