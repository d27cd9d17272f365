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
    {
        (_requests, _options, _tolerance, _firstLeg) = (requests, options, tolerance, new int[requests.Count + 1]);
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
        Workers.For(wanted.Count, _options.Threads, i =>
        {
            cancellation.ThrowIfCancellationRequested();
            wanted[i].Run(pool, cancellation);
            progress?.Report(Interlocked.Add(ref done, wanted[i].Queries.Count) / queries);
        });
    }

    /// <summary>A planned row's result, once the batch is solved.</summary>
    public PriceResult Result(int row)
    {
        if (Refusal(row) is { } refusal)
        {
            return PriceResult.Failure(refusal.Message);
        }

        (PricingRequest request, Market? changed) = (_requests[row], _changedMarkets.GetValueOrDefault(row));
        var valuation = new Valuation(request with { Market = changed ?? request.Market }, _options.Asked);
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
                _options.Asked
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
        PricingRequest request = _requests[row].Checked();
        var terms = new Decomposition(request, _leverageSize);
        _leverageSize ??= _options.Repricing != Repricing.None && request.Model.Leverage is not null ? terms.LeverageSize : null;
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
            Add(request, leg, ByFourier(leg), share * _tolerance * request.Unit, known).IsWanted = true;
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
                Add(request, leg, fourier: true, 0.01 * _tolerance, known);
                _legs[^1] = _legs[^1] with { IsEuropean = true };
            }
        }
    }

    private bool ByFourier(Leg leg) => leg.Problem.IsPlain && _options.Method != PricingMethod.Pde;

    private SharedSolve Add(PricingRequest request, Leg leg, bool fourier, double tolerance, Dictionary<SolveKey, int> known)
    {
        // One mesh serves variances within a factor of two, and one Krylov space such maturities.
        (double v0, double maturity) = (request.Model.V0, leg.Problem.End ?? request.Contract.Maturity);
        bool isRepriced = _options.Repricing != Repricing.None && !fourier;
        var key = new SolveKey(
            leg.Problem,
            fourier,
            fourier ? v0
                : isRepriced ? 0
                : Math.ILogB(v0),
            fourier || isRepriced || !leg.Problem.IsPlain || leg.Problem.HasDates ? maturity : Math.ILogB(maturity)
        );
        ref int index = ref CollectionsMarshal.GetValueRefOrAddDefault(known, key, out bool exists);
        if (!exists)
        {
            index = _solves.Count;
            _solves.Add(
                new SharedSolve(
                    leg.Problem,
                    fourier ? leg.Problem.Model with { V0 = v0 } : null,
                    _options.Wanted,
                    _options.Repricing
                )
                {
                    Pattern = isRepriced ? PatternFor(leg.Problem, maturity) : null,
                }
            );
        }

        // The pattern's meshes must hold this query too.
        var query = new Query(v0, leg.X, maturity, tolerance);
        _solves[index].Pattern?.Queries.Add(query);

        _legs.Add(new(index, _solves[index].Queries.Count, leg.Frame, leg.Weight));
        _solves[index].Queries.Add(query);
        return _solves[index];
    }

    /// <summary>The first row's solve of the same payoff, barriers and life, if that row has been planned and has one.</summary>
    private SharedSolve? PatternFor(UnitProblem problem, double maturity) =>
        _legs
            .Take(_firstLeg[1])
            .Select(leg => _solves[leg.Solve])
            .FirstOrDefault(solve =>
                solve.FourierModel is null
                && solve.Queries[0].Maturity == maturity
                && (solve.Problem.Payoff, solve.Problem.Lower, solve.Problem.Upper, solve.Problem.Leverage?.Strike)
                    == (problem.Payoff, problem.Lower, problem.Upper, problem.Leverage?.Strike)
            );

    /// <summary>A leg whose problem has become a query of a solve. A row's last leg may be the European that it cannot be below.</summary>
    private readonly record struct PlannedLeg(int Solve, int Query, Frame Frame, double Weight, bool IsEuropean = false);

    private sealed record SolveKey(UnitProblem Problem, bool Fourier, double Variances, double Maturities);
}
