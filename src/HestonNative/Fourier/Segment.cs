using System.Numerics;
using HestonNative.Problems;

namespace HestonNative.Fourier;

/// <summary>A stretch of time over which the variance has one law, and the spot's return one weight.</summary>
internal readonly record struct Segment(HestonPiece Piece, double Length, double Outside, double Inside)
{
    // The gradient's formulas divide by σ, and by κ − ρσ where the power is 1.
    private const double LeastOfGradient = 1e-6;

    /// <summary>The power of the return at some frequencies.</summary>
    public ComplexLanes Power(Vector<double> u) => new(new Vector<double>(Outside + Inside / 2), Inside * u);

    /// <summary>Cuts the time from today to the last weight's end wherever the model or the weight changes.</summary>
    public static void Cut(HestonModel model, ReadOnlySpan<ReturnWeight> weights, bool forGradient, List<Segment> segments)
    {
        segments.Clear();
        (double start, int next, HestonPiece piece) = (0, 0, model.PieceAt(0));
        foreach ((double end, double outside, double inside) in weights)
        {
            while (start < end)
            {
                double change = next < model.LaterPieces.Count ? model.LaterPieces[next].Start : double.MaxValue;
                segments.Add(
                    new(forGradient ? Differentiable(piece, outside) : piece, Math.Min(end, change) - start, outside, inside)
                );
                (start, piece) = (Math.Min(end, change), change <= end ? model.LaterPieces[next++] : piece);
            }
        }
    }

    private static HestonPiece Differentiable(HestonPiece piece, double outside)
    {
        double sigma = Math.Max(piece.Sigma, LeastOfGradient);
        bool isDegenerate = outside == 1 && Math.Abs(piece.Kappa - piece.Rho * sigma) < LeastOfGradient;
        return new(piece.Start, piece.Kappa + (isDegenerate ? 2 * LeastOfGradient : 0), piece.Theta, sigma, piece.Rho);
    }
}
