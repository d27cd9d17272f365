using HestonNative.Models;

namespace HestonNative;

/// <summary>Heston's model: dv = κ(θ − v) dt + σ √v dW, with W correlated by ρ to the spot's noise.</summary>
public sealed record HestonModel
{
    private const int MostPieces = 200;

    /// <summary>Creates a model from its five parameters.</summary>
    /// <exception cref="InvalidInputException">A parameter is outside its range.</exception>
    public HestonModel(double v0, double kappa, double theta, double sigma, double rho) =>
        (V0, Kappa, Theta, Sigma, Rho) = (v0, kappa, theta, sigma, rho);

    /// <summary>Today's variance per year, 0 to 25. A volatility of 20% is 0.04.</summary>
    public double V0
    {
        get;
        init => field = Parameter.V0.Checked(value);
    }

    /// <summary>Speed of mean reversion per year, 0 to 1000.</summary>
    public double Kappa
    {
        get;
        init => field = Parameter.Kappa.Checked(value);
    }

    /// <summary>Long-run variance per year, 0 to 25.</summary>
    public double Theta
    {
        get;
        init => field = Parameter.Theta.Checked(value);
    }

    /// <summary>Volatility of the variance, 0 to 20.</summary>
    public double Sigma
    {
        get;
        init => field = Parameter.Sigma.Checked(value);
    }

    /// <summary>Correlation of spot and variance, −1 to 1.</summary>
    public double Rho
    {
        get;
        init => field = Parameter.Rho.Checked(value);
    }

    /// <summary>
    /// Up to 200 changes of κ, θ, σ and ρ, at ascending times after today. The model's own values hold until the first, and the
    /// last holds on.
    /// </summary>
    public IReadOnlyList<HestonPiece> LaterPieces
    {
        get;
        init
        {
            ArgumentNullException.ThrowIfNull(value);
            Require.Between("the number of pieces", value.Count, 0, MostPieces);
            Require.Ascending("pieces", [0, .. value.Select(piece => piece.Start)]);
            field = new ValueList<HestonPiece>(value);
        }
    } = ValueList<HestonPiece>.Empty;

    /// <summary>A local factor on the spot's volatility, if there is one. Only the PDE prices such a model.</summary>
    public Leverage? Leverage { get; init; }

    /// <summary>Jumps of the spot, if there are any, which make it Bates's model.</summary>
    public Jumps? Jumps { get; init; }

    internal Jumps JumpsOrNone => Jumps ?? new(0, 0, 0);

    internal JumpLaw JumpLaw => Jumps?.Law ?? default;

    internal IEnumerable<HestonPiece> Pieces => LaterPieces.Prepend(PieceAt(0));

    /// <summary>The law until the first change.</summary>
    internal Dynamics Dynamics => PieceAt(0).Dynamics;

    /// <summary>A piece by its number, which is 0 for the model's own values.</summary>
    internal HestonPiece Piece(int index) => index == 0 ? new(0, Kappa, Theta, Sigma, Rho) : LaterPieces[index - 1];

    internal HestonPiece PieceAt(double time) => Piece(PieceIndexAt(time));

    internal int PieceIndexAt(double time)
    {
        int index = LaterPieces.Count;
        while (index > 0 && LaterPieces[index - 1].Start > time)
        {
            index--;
        }

        return index;
    }

    internal HestonModel WithPiece(int index, HestonPiece piece)
    {
        if (index == 0)
        {
            return this with { Kappa = piece.Kappa, Theta = piece.Theta, Sigma = piece.Sigma, Rho = piece.Rho };
        }

        HestonPiece[] later = [.. LaterPieces];
        later[index - 1] = piece;
        return this with { LaterPieces = later };
    }

    /// <summary>E ∫₀ᵀ v dt up to a maturity in years, which without a leverage or jumps is the expected variance of the log-spot.</summary>
    public double TotalVariance(double maturity)
    {
        (double total, double mean, HestonPiece piece) = (0, V0, PieceAt(0));
        for (int i = 0; i < LaterPieces.Count && LaterPieces[i].Start < maturity; piece = LaterPieces[i++])
        {
            double length = LaterPieces[i].Start - piece.Start;
            (total, mean) = (total + piece.Dynamics.TotalVariance(mean, length), piece.Dynamics.MeanVariance(mean, length));
        }

        return total + piece.Dynamics.TotalVariance(mean, maturity - piece.Start);
    }

    /// <summary>The model without the pieces that start after a maturity or change nothing.</summary>
    internal HestonModel UpTo(double maturity) =>
        LaterPieces.Count == 0 ? this : this with { LaterPieces = [.. Changes(maturity)] };

    private IEnumerable<HestonPiece> Changes(double maturity) =>
        from pair in LaterPieces.Zip(Pieces)
        where pair.First.Start < maturity && (pair.First.Dynamics, pair.First.Theta) != (pair.Second.Dynamics, pair.Second.Theta)
        select pair.First;
}
