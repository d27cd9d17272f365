using System.Numerics.Tensors;
using HestonNative.Numerics.Dense;
using HestonNative.Numerics.Kernels;
using HestonNative.Numerics.LeastSquares;

namespace HestonNative.Positions;

/// <summary>One of a quoted option, which a hedge may use.</summary>
/// <param name="Type">Whichever of a call and a put is out of the money.</param>
/// <param name="Quote">Its place among the fit's quotes.</param>
/// <param name="Delta">Under the run's smile dynamics.</param>
/// <param name="Gamma">Likewise.</param>
/// <param name="Vegas">Its vega in each bucket.</param>
internal sealed record HedgeOption(OptionType Type, int Quote, double Delta, double Gamma, double[] Vegas);

/// <summary>
/// Chooses the options that leave the least sum of squared vegas over the buckets. It adds the best one at a time, and then exchanges
/// each for a better one while there is one.
/// </summary>
/// <param name="book">The book's vega in each bucket.</param>
/// <param name="options">Those to choose from.</param>
internal sealed class Hedger(double[] book, HedgeOption[] options)
{
    // An option must differ from those chosen by this share of its vega. Closer ones would make huge spreads.
    private const double LeastNovelty = 0.05;

    // As a share of the book's squared vega: a smaller gain is not worth a trade.
    private const double LeastGain = 1e-7;

    private const int MostRounds = 4;

    /// <summary>There are fewer than were asked for if no more would help.</summary>
    public (HedgeOption Option, double Quantity)[] Choose(int count)
    {
        List<HedgeOption> chosen = [];
        while (chosen.Count < count && BestBeside(chosen) is { } next)
        {
            chosen.Add(next);
        }

        int rounds = 0;
        while (rounds < MostRounds && Exchange(chosen))
        {
            rounds++;
        }

        chosen.Sort((first, second) => first.Quote.CompareTo(second.Quote));
        return [.. chosen.Zip(new Projection(chosen, book.Length).Shares(book), (option, share) => (option, -share))];
    }

    private static double Square(double[] vegas) => TensorPrimitives.SumOfSquares<double>(vegas);

    private double Left(List<HedgeOption> chosen) => Square(new Projection(chosen, book.Length).Remainder(book));

    /// <summary>Whether any was exchanged.</summary>
    private bool Exchange(List<HedgeOption> chosen)
    {
        bool hasGained = false;
        for (int k = 0; k < chosen.Count; k++)
        {
            List<HedgeOption> others = [.. chosen[..k], .. chosen[(k + 1)..]];
            if (BestBeside(others) is { } better && Left([.. others, better]) < Left(chosen) - LeastGain * Square(book))
            {
                chosen[k] = better;
                hasGained = true;
            }
        }

        return hasGained;
    }

    /// <summary>With r and c the parts of the book and of an option that the chosen ones do not span, it gains (r·c)² / c·c.</summary>
    private HedgeOption? BestBeside(List<HedgeOption> chosen)
    {
        var projection = new Projection(chosen, book.Length);
        double[] left = projection.Remainder(book);
        double Gain(HedgeOption option)
        {
            double[] novel = projection.Remainder(option.Vegas);
            return Square(novel) > LeastNovelty * LeastNovelty * Square(option.Vegas)
                ? Math.Pow(TensorPrimitives.Dot<double>(left, novel), 2) / Square(novel)
                : 0;
        }

        return options.MaxBy(Gain) is { } best && Gain(best) > LeastGain * Square(book) ? best : null;
    }

    /// <summary>Least squares on the vegas of some options.</summary>
    private sealed class Projection
    {
        private readonly DenseMatrix _columns;
        private readonly Cholesky _factors;

        public Projection(List<HedgeOption> options, int buckets)
        {
            _columns = new(buckets, options.Count, [.. options.SelectMany(option => option.Vegas)]);
            _factors = new(options.Count);
            _factors.TryFactor(NormalEquations.Of(_columns.Transposed(), new double[buckets]).Curvature, 0);
        }

        public double[] Shares(double[] vegas)
        {
            double[] shares = [.. Enumerable.Range(0, _columns.Columns).Select(k => TensorPrimitives.Dot<double>(_columns.Column(k), vegas))];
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
