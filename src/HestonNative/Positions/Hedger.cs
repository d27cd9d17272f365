using System.Numerics.Tensors;
using HestonNative.Numerics.Dense;
using HestonNative.Numerics.Kernels;
using HestonNative.Numerics.LeastSquares;

namespace HestonNative.Positions;

/// <summary>
/// Chooses the options that leave the least sum of squared vegas over the buckets. It adds the best one at a time, and then exchanges
/// each for a better one while there is one.
/// </summary>
/// <param name="book">The book's vega in each bucket.</param>
/// <param name="options">The same for each option to choose from.</param>
internal sealed class Hedger(double[] book, double[][] options)
{
    // An option must differ from those chosen by this share of its vega. Closer ones would make huge spreads.
    private const double LeastNovelty = 0.05;

    // As a share of the book's squared vega: a smaller gain is not worth a trade.
    private const double LeastGain = 1e-7;

    private const int MostRounds = 4;

    /// <summary>The places of the options, ascending. There are fewer than were asked for if no more would help.</summary>
    public (int Option, double Quantity)[] Choose(int count)
    {
        List<int> chosen = [];
        while (chosen.Count < count && BestBeside(chosen) is { } next)
        {
            chosen.Add(next);
        }

        int rounds = 0;
        while (rounds < MostRounds && Exchange(chosen))
        {
            rounds++;
        }

        chosen.Sort();
        return [.. chosen.Zip(Span(chosen).Shares(book), (option, share) => (option, -share))];
    }

    private static double Square(double[] vegas) => TensorPrimitives.SumOfSquares<double>(vegas);

    private Projection Span(List<int> chosen) => new(new(book.Length, chosen.Count, [.. chosen.SelectMany(k => options[k])]));

    private double Left(List<int> chosen) => Square(Span(chosen).Remainder(book));

    /// <summary>Whether any was exchanged.</summary>
    private bool Exchange(List<int> chosen)
    {
        bool hasGained = false;
        for (int k = 0; k < chosen.Count; k++)
        {
            List<int> others = [.. chosen[..k], .. chosen[(k + 1)..]];
            if (BestBeside(others) is { } better && Left([.. others, better]) < Left(chosen) - LeastGain * Square(book))
            {
                chosen[k] = better;
                hasGained = true;
            }
        }

        return hasGained;
    }

    /// <summary>With r and c the parts of the book and of an option that the chosen ones do not span, it gains (r·c)² / c·c.</summary>
    private int? BestBeside(List<int> chosen)
    {
        Projection projection = Span(chosen);
        double[] left = projection.Remainder(book);
        double Gain(int option)
        {
            double[] novel = projection.Remainder(options[option]);
            return Square(novel) > LeastNovelty * LeastNovelty * Square(options[option])
                ? Math.Pow(TensorPrimitives.Dot<double>(left, novel), 2) / Square(novel)
                : 0;
        }

        int? best = options.Length == 0 ? null : Enumerable.Range(0, options.Length).MaxBy(Gain);
        return best is { } place && Gain(place) > LeastGain * Square(book) ? best : null;
    }

    /// <summary>Least squares on the vegas of some options.</summary>
    private sealed class Projection
    {
        private readonly DenseMatrix _columns;
        private readonly Cholesky _factors;

        public Projection(DenseMatrix columns)
        {
            _columns = columns;
            _factors = new(columns.Columns);
            _factors.TryFactor(NormalEquations.Of(_columns.Transposed(), new double[columns.Rows]).Curvature, 0);
        }

        public double[] Shares(double[] vegas)
        {
            double[] shares =
            [
                .. Enumerable.Range(0, _columns.Columns).Select(k => TensorPrimitives.Dot<double>(_columns.Column(k), vegas)),
            ];
            _factors.Solve(shares);
            return shares;
        }

        public double[] Remainder(double[] vegas)
        {
            double[] remainder = [.. vegas];
            SmallKernels.AddProduct(_columns.Values, Array.ConvertAll(Shares(vegas), share => -share), remainder);
            return remainder;
        }
    }
}
