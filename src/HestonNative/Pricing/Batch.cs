using System.Runtime.InteropServices;
using HestonNative.Numerics;
using HestonNative.Pde;
using HestonNative.Problems;

namespace HestonNative.Pricing;

/// <summary>
/// A book split into the solves that its rows share. Which rows share a solve depends on each row alone, so threads and shards
/// change no result. A shared solve's mesh covers all its rows, so other rows can move a price, though only within its tolerance.
/// </summary>
internal sealed class Batch
{
    private readonly IReadOnlyList<PricingRequest> _requests;
    private readonly PricerOptions _options;
    private readonly double _tolerance;
    private readonly List<SharedSolve> _solves = [];
    private readonly List<PlannedLeg> _legs = [];
    private readonly int[] _firstLeg;
    private readonly Delivery[] _deliveries;
    private readonly Func<int, Repricing>? _repricingOf;

    // While the rows are planned: the last one that is a trade of its own, and the size of its leverage.
    private int _trade;
    private double? _leverageSize;

    // What few rows have is kept by row, so that large books stay small.
    private readonly Dictionary<int, Delivery> _europeanDeliveries = [];
    private readonly Dictionary<int, Market> _changedMarkets = [];
    private readonly Dictionary<int, InvalidInputException> _refusals = [];

    /// <summary>Plans the rows for which <paramref name="wanted"/> holds.</summary>
    public Batch(
        IReadOnlyList<PricingRequest> requests,
        Predicate<int> wanted,
        PricerOptions options,
        double tolerance,
        CancellationToken cancellation
    )
        : this(requests, wanted, null, options, tolerance, cancellation) { }

    /// <summary>Plans trades that are each followed by their moved markets. Those wait for the trade, so one thread must solve it all.</summary>
    public Batch(IReadOnlyList<RepricedRow> rows, PricerOptions options, double tolerance, CancellationToken cancellation)
        : this([.. rows.Select(row => row.Request)], _ => true, row => rows[row].Repricing, options, tolerance, cancellation) { }

    private Batch(
        IReadOnlyList<PricingRequest> requests,
        Predicate<int> wanted,
        Func<int, Repricing>? repricingOf,
        PricerOptions options,
        double tolerance,
        CancellationToken cancellation
    )
    {
        _requests = requests;
        _repricingOf = repricingOf;
        _options = options;
        _tolerance = tolerance;
        _firstLeg = new int[requests.Count + 1];
        _deliveries = new Delivery[requests.Count];
        Dictionary<SolveKey, int> known = [];
        _legs.Capacity = requests.Count;
        for (int row = 0; row < requests.Count; row++)
        {
            cancellation.ThrowIfCancellationRequested();
            try
            {
                if (wanted(row))
                {
                    Plan(row, known);
                }
            }
            catch (InvalidInputException refusal)
            {
                _refusals[row] = refusal;
            }

            _firstLeg[row + 1] = _legs.Count;
        }
    }

    /// <summary>Why a row cannot be priced, if it cannot.</summary>
    public InvalidInputException? Refusal(int row) => _refusals.GetValueOrDefault(row);

    /// <summary>For each row, its group: the rows tied together by shared solves, numbered in order of first row.</summary>
    public int[] Groups()
    {
        int[] parent = [.. Enumerable.Range(0, _solves.Count)],
            groups = new int[_requests.Count];
        int Root(int solve)
        {
            while (parent[solve] != solve)
            {
                solve = parent[solve] = parent[parent[solve]];
            }

            return solve;
        }

        for (int row = 0; row < groups.Length; row++)
        {
            for (int leg = _firstLeg[row] + 1; leg < _firstLeg[row + 1]; leg++)
            {
                parent[Root(_legs[leg].Solve)] = Root(_legs[leg - 1].Solve);
            }
        }

        Dictionary<SharedSolve, int> places = _solves
            .Index()
            .Where(one => one.Item.Equation is not null)
            .ToDictionary(one => one.Item, one => one.Index);
        foreach (SharedSolve[] block in ColumnBlocks.Of(_solves))
        {
            foreach (SharedSolve solve in block)
            {
                parent[Root(places[solve])] = Root(places[block[0]]);
            }
        }

        Dictionary<int, int> numbers = [];
        for (int row = 0; row < groups.Length; row++)
        {
            int key = _firstLeg[row] < _firstLeg[row + 1] ? Root(_legs[_firstLeg[row]].Solve) : -1 - row;
            groups[row] = numbers.TryAdd(key, numbers.Count) ? numbers.Count - 1 : numbers[key];
        }

        return groups;
    }

    /// <summary>Runs every solve but those that serve only as lower bounds, which most rows turn out not to need.</summary>
    public void Solve(RefinementPool pool, IProgress<double>? progress, CancellationToken cancellation)
    {
        List<SharedSolve> wanted = _solves.FindAll(solve => solve.IsWanted);
        (long done, double queries) = (0, wanted.Sum(solve => (double)solve.Queries.Count));
        void Report(int answered) => progress?.Report(Interlocked.Add(ref done, answered) / queries);

        void SolveAsColumns(Func<SharedSolve, bool> isReady)
        {
            List<SharedSolve[]> blocks = ColumnBlocks.Of(wanted.Where(solve => !solve.IsAnswered && isReady(solve)));
            Workers.For(
                blocks.Count,
                _options.Threads,
                i =>
                {
                    pool.Use(refinement => ColumnBlocks.Solve(blocks[i], refinement, cancellation));
                    Report(blocks[i].Sum(solve => solve.IsComplete ? solve.Queries.Count : 0));
                }
            );
        }

        SolveAsColumns(solve => solve.Repricing == Repricing.None);
        if (_repricingOf is not null)
        {
            // These are the moved markets that today's columns could not serve.
            SolveAsColumns(solve => solve.Repricing != Repricing.None && solve.Pattern?.IsAnswered != false);
        }

        wanted.RemoveAll(solve => solve.IsComplete);
        Workers.For(
            wanted.Count,
            _options.Threads,
            i =>
            {
                cancellation.ThrowIfCancellationRequested();
                wanted[i].Run(pool, cancellation);
                Report(wanted[i].Queries.Count);
            }
        );
    }

    /// <summary>A planned row's result, once the batch is solved.</summary>
    public PriceResult Result(int row)
    {
        if (Refusal(row) is { } refusal)
        {
            return PriceResult.Failure(refusal.Message);
        }

        (PricingRequest request, Market? changed) = (_requests[row], _changedMarkets.GetValueOrDefault(row));
        Sensitivity asked = RepricingOf(row) == Repricing.None ? _options.Asked : Sensitivity.None;
        var valuation = new Valuation(request with { Market = changed ?? request.Market }, asked);
        ReadOnlySpan<PlannedLeg> legs = CollectionsMarshal.AsSpan(_legs)[_firstLeg[row].._firstLeg[row + 1]],
            own = legs is [.. var others, { IsEuropean: true }] ? others : legs;
        Jet price = Sum(valuation, _deliveries[row], own),
            european = _europeanDeliveries.TryGetValue(row, out Delivery delivery) && !Answer(own[0]).IsClearOfFreeValue
                ? Sum(valuation, delivery, legs[own.Length..])
                : default;
        (string? note, PricingMethod method) = (
            null,
            _options.Method == PricingMethod.Pde ? PricingMethod.Pde : PricingMethod.Fourier
        );
        foreach (PlannedLeg leg in own)
        {
            (note, method) = (
                note ?? _solves[leg.Solve].Note,
                _solves[leg.Solve].FourierModel is null ? PricingMethod.Pde : method
            );
        }

        if (changed is not null && request.Market.PaysCashBy(0))
        {
            valuation = new(
                request with
                {
                    Market = changed with { Spot = request.Market.Spot, CashDividends = request.Market.CashDividends },
                },
                asked
            );
            price = valuation.CumDividend(price, changed.Spot);
        }

        return valuation.Finish(price, european.Value - european.Error, method, _tolerance, note);
    }

    private Jet Answer(in PlannedLeg leg) => _solves[leg.Solve].Answer(leg.Query);

    private Jet Sum(in Valuation valuation, in Delivery delivery, ReadOnlySpan<PlannedLeg> legs)
    {
        Jet sum = valuation.Of(delivery);
        foreach (PlannedLeg leg in legs)
        {
            sum += valuation.Of(leg.Frame, leg.Weight, Answer(leg));
        }

        return sum;
    }

    private void Plan(int row, Dictionary<SolveKey, int> known)
    {
        if (RepricingOf(row) == Repricing.None)
        {
            _trade = row;
            _leverageSize = null;
        }

        PricingRequest request = _requests[row].Checked();
        var terms = new Decomposition(request, _leverageSize);
        _leverageSize ??= request.Model.Leverage is null ? null : terms.LeverageSize;
        foreach (Leg leg in terms.Legs)
        {
            Support.Require(request, leg.Problem, _options.Method);
        }

        // The PDE's legs split the tolerance by their weight in money. A hundredth is left for Fourier's legs and rounding.
        var valuation = new Valuation(request with { Market = terms.Market });
        double weight = 0;
        foreach (Leg leg in terms.Legs)
        {
            weight += ByFourier(leg) ? 0 : Math.Abs(valuation.Scale(leg.Frame, leg.Weight));
        }

        foreach (Leg leg in terms.Legs)
        {
            double share = ByFourier(leg)
                ? 0.01 / (terms.Legs.Count * Math.Abs(valuation.Scale(leg.Frame, leg.Weight)))
                : 0.99 / weight;
            Add(row, terms.Market, leg, ByFourier(leg), share * _tolerance * request.Unit, known).IsWanted = true;
        }

        _deliveries[row] = terms.Delivery;
        if (!ReferenceEquals(terms.Market, request.Market))
        {
            _changedMarkets[row] = terms.Market;
        }

        if (terms.European is { } european)
        {
            _europeanDeliveries[row] = european.Delivery;
            foreach (Leg leg in european.Legs)
            {
                Add(row, terms.Market, leg, fourier: true, 0.01 * _tolerance, known);
                _legs[^1] = _legs[^1] with { IsEuropean = true };
            }
        }
    }

    private bool ByFourier(Leg leg) => leg.Problem.IsPlain && _options.Method != PricingMethod.Pde;

    private Repricing RepricingOf(int row) => _repricingOf?.Invoke(row) ?? Repricing.None;

    private SharedSolve Add(int row, Market market, Leg leg, bool fourier, double tolerance, Dictionary<SolveKey, int> known)
    {
        PricingRequest request = _requests[row];
        Repricing repricing = RepricingOf(row);
        var query = new Query(request.Model.V0, leg.X, leg.Problem.End ?? request.Contract.Maturity, tolerance)
        {
            IsValueOnly = repricing != Repricing.None,
        };
        ref int index = ref CollectionsMarshal.GetValueRefOrAddDefault(
            known,
            KeyOf(leg.Problem, query, fourier, repricing),
            out bool exists
        );
        if (!exists)
        {
            index = _solves.Count;
            HestonModel? fourierModel = fourier ? leg.Problem.Model with { V0 = query.V } : null;
            var solve = new SharedSolve(leg.Problem, fourierModel, fourier || !query.IsValueOnly ? _options.Wanted : default)
            {
                Equation =
                    _options.UsesColumns || leg.Problem.State is not null
                        ? Equation.Of(leg.Problem, request.Model, market)
                        : null,
                Repricing = repricing,
            };
            _solves.Add(solve);
            if (!fourier && query.IsValueOnly && PatternFor(leg.Problem, query.Maturity) is { } pattern)
            {
                solve.Follow(pattern);
            }
        }

        _legs.Add(new(index, _solves[index].Add(query), leg.Frame, leg.Weight));
        return _solves[index];
    }

    /// <summary>One mesh serves variances within a factor of two, and one Krylov space such maturities. A repriced trade shares none.</summary>
    private SolveKey KeyOf(UnitProblem problem, in Query query, bool fourier, Repricing repricing)
    {
        if (fourier)
        {
            return new(problem, Fourier: true, query.V, query.Maturity);
        }

        if (_repricingOf is not null)
        {
            return new(
                problem,
                Fourier: false,
                0,
                query.Maturity,
                _trade,
                repricing == Repricing.OtherSpot ? Repricing.None : repricing
            );
        }

        bool sharesMaturities = problem.IsPlain && !problem.HasDates;
        return new(problem, Fourier: false, Math.ILogB(query.V), sharesMaturities ? Math.ILogB(query.Maturity) : query.Maturity);
    }

    /// <summary>The last trade's solve of the same payoff, barriers and life, if it has one.</summary>
    private SharedSolve? PatternFor(UnitProblem problem, double maturity) =>
        _legs[_firstLeg[_trade].._firstLeg[_trade + 1]]
            .Select(leg => _solves[leg.Solve])
            .FirstOrDefault(solve =>
                solve.FourierModel is null
                && solve.Queries[0].Maturity == maturity
                && solve.Problem.State == problem.State
                && (solve.Problem.Payoff, solve.Problem.Lower, solve.Problem.Upper, solve.Problem.Leverage?.Strike)
                    == (problem.Payoff, problem.Lower, problem.Upper, problem.Leverage?.Strike)
            );

    /// <summary>A leg whose problem has become a query of a solve. A row's last leg may be the European that it cannot be below.</summary>
    private readonly record struct PlannedLeg(int Solve, int Query, Frame Frame, double Weight, bool IsEuropean = false);

    private sealed record SolveKey(
        UnitProblem Problem,
        bool Fourier,
        double Variances,
        double Maturities,
        int Trade = 0,
        Repricing Repricing = default
    );
}
