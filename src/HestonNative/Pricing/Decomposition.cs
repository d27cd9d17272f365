using HestonNative.Models;
using HestonNative.Problems;

namespace HestonNative.Pricing;

/// <summary>A row's price as a sum of legs and of cash and shares delivered at maturity.</summary>
internal sealed partial class Decomposition
{
    // In strikes.
    private const double NearUpperBarrier = 4;

    private const double LeastVariance = 1e-26;

    private readonly OptionContract _contract;
    private readonly Market _market;
    private readonly HestonModel _model;
    private readonly double _leverageSize;

    /// <param name="request">The row.</param>
    /// <param name="leverageSize">The size that a leverage is divided by, if it must be that of another row.</param>
    public Decomposition(PricingRequest request, double? leverageSize = null)
    {
        (_contract, _model) = (request.Contract, request.Model.UpTo(request.Contract.Maturity));
        _market = request.Contract.Settlement?.Apply(request.Market.ExDividend(0), _contract.Maturity)
            ?? request.Market.ExDividend(0);
        _leverageSize = request.Model.Leverage is null
            ? 1
            : leverageSize ?? UnitLeverage.SizeOf(_model, _market.Spot, _contract.Maturity);
        if (_contract.HasExpired)
        {
            return;
        }

        OptionBarrier? barrier = _contract.IsTouch ? TouchBarrier() : _contract.Barrier;
        bool touched = request.HasTouched || barrier?.IsTouchedToday(_market.Spot) == true;
        if (_contract.Autocall is { } terms)
        {
            AddAutocall(terms, touched);
        }
        else if (_contract.IsStructured)
        {
            AddScaling();
        }
        else if (barrier is not null && !touched && !barrier.Watch.IsOver && _contract.Maturity >= Require.SameTime)
        {
            AddWithBarrier(barrier);
        }
        else if (barrier is null || touched == (barrier.Knock == Knock.In))
        {
            AddWithoutBarrier();
        }
        else if (!barrier.Touched)
        {
            Delivery = touched ? new(barrier.Rebate, 0, 0) : new(0, barrier.Rebate, 0);
        }
    }

    /// <summary>The market that the terms add up in: the one given, with the rates of any settlement lag, once the dividends that fall due this instant are paid.</summary>
    public Market Market => _market;

    public double LeverageSize => _leverageSize;

    public List<Leg> Legs { get; } = new(1);

    /// <summary>The plain European that an early-exercise price cannot be below, if there is one.</summary>
    public Decomposition? European { get; private set; }

    public Delivery Delivery { get; private set; }

    private bool HasNoVariance => _model.TotalVariance(_contract.Maturity) < LeastVariance && _model.JumpLaw.IsNone;

    private static OptionBarrier Knocking(OptionBarrier barrier, Knock knock, double rebate) =>
        new(barrier.Lower, barrier.Upper, knock, rebate) { Watch = barrier.Watch, Touched = barrier.Touched };

    /// <summary>A touch is cash that is knocked in or out, or a rebate alone.</summary>
    private OptionBarrier TouchBarrier() =>
        (_contract.Type, _contract.PaidAtExpiry) switch
        {
            (OptionType.NoTouch, _) => _contract.Barrier!,
            (_, true) => Knocking(_contract.Barrier!, Knock.In, 0),
            _ => Knocking(_contract.Barrier!, Knock.Out, 1),
        };

    /// <summary>A knock-in is the vanilla less a knock-out that pays the payoff less the rebate.</summary>
    private void AddWithBarrier(OptionBarrier barrier)
    {
        if (barrier.Knock == Knock.In)
        {
            AddWithoutBarrier();
        }

        // Paths can be far beyond a barrier that is not always watched, where a rebate is unbounded in shares. It becomes a touch.
        if (
            barrier.Rebate > 0
            && barrier.Watch != BarrierWatch.Always
            && _contract is { Type: OptionType.Call or OptionType.AssetCall, Exercise.Style: ExerciseStyle.European }
            && !IsBoundedInCash(_contract.Strike, barrier)
        )
        {
            OptionContract touch = new(
                barrier.Knock == Knock.In ? OptionType.NoTouch : OptionType.OneTouch,
                1,
                _contract.Maturity
            )
            {
                Barrier = Knocking(barrier, Knock.Out, 0),
            };
            Legs.Add(new Decomposition(new(touch, _market, _model), _leverageSize).Legs[0] with { Weight = barrier.Rebate });
            barrier = Knocking(barrier, barrier.Knock, 0);
        }

        AddPathDependent(_contract.Type, _contract.Level, barrier.Knock == Knock.In ? -1 : 1, barrier);
    }

    private void AddWithoutBarrier()
    {
        double strike = _contract.Strike,
            wing = _contract.Wing;
        if (_contract.Maturity < Require.SameTime || _contract.IsTouch)
        {
            AddIntrinsic(_market.Spot);
        }
        else if (HasNoVariance && !_market.PaysCashBy(_contract.Maturity) && !MayExerciseEarly())
        {
            AddIntrinsic(_market.Forward(_contract.Maturity));
        }
        else if (_contract.Type == OptionType.Butterfly)
        {
            AddVanilla(OptionType.Put, strike - wing, 1);
            AddVanilla(OptionType.Put, strike, -2);
            AddVanilla(OptionType.Put, strike + wing, 1);
        }
        else
        {
            AddVanilla(_contract.Type, strike, 1);
        }
    }

    /// <summary>The payoff as the cash and shares that it equals near a known final spot.</summary>
    private void AddIntrinsic(double finalSpot)
    {
        double payoff = _contract.Payoff(finalSpot);
        double shares =
            _contract.IsDigital || payoff == 0 ? 0
            : _contract.PaysAsset ? payoff / finalSpot
            : Math.Sign(finalSpot - _contract.Strike) * (_contract.Type == OptionType.Butterfly ? -1 : 1);
        Delivery = new(0, payoff - shares * finalSpot, shares);
    }

    private void AddVanilla(OptionType type, double strike, double quantity)
    {
        bool paysCash = _market.PaysCashBy(_contract.Maturity);
        if (_contract.Exercise.Style != ExerciseStyle.European && !paysCash && _model.Leverage is null)
        {
            European = new(new(_contract with { Exercise = Exercise.European, Settlement = null }, _market, _model));
        }

        if (paysCash || _model.Leverage is not null || MayExerciseEarly())
        {
            AddPathDependent(type, strike, quantity, null);
            return;
        }

        // All come from puts and digital puts: S = K − (K − S) below the strike, and calls by parity.
        (double Puts, double Digitals, Delivery Delivered) terms = type switch
        {
            OptionType.Call => (strike, 0, new Delivery(0, -strike, 1)),
            OptionType.DigitalPut => (0, 1, default),
            OptionType.DigitalCall => (0, -1, new(0, 1, 0)),
            OptionType.AssetPut => (-strike, strike, default),
            OptionType.AssetCall => (strike, -strike, new(0, 0, 1)),
            _ => (quantity * strike, 0, default),
        };
        Delivery = terms.Delivered;
        AddPlain(UnitPayoff.Put, strike, terms.Puts);
        AddPlain(UnitPayoff.DigitalPut, strike, terms.Digitals);
    }

    private void AddPlain(UnitPayoff payoff, double strike, double weight)
    {
        if (weight != 0)
        {
            var problem = new UnitProblem(_model with { V0 = 0 }, payoff) { IsPlain = true };
            Legs.Add(new(problem, Frame.Forward, Math.Log(_market.Forward(_contract.Maturity) / strike), weight));
        }
    }

    private bool MayExerciseEarly()
    {
        if (_contract.Exercise.Style == ExerciseStyle.European)
        {
            return false;
        }

        if (_market.Rate.IsFlat && _market.Dividend.IsFlat)
        {
            (double rate, double dividend) = (_market.Rate.ZeroRate(0), _market.Dividend.ZeroRate(0));
            return _contract.Type == OptionType.Put
                ? UnitProblem.RewardsExercise(rate, dividend)
                : UnitProblem.RewardsExercise(dividend, rate);
        }

        UnitProblem american = Problem(_contract.Type, _contract.Strike, null) with { Exercise = Exercise.American };
        return american.Timeline(_contract.Maturity).HasExerciseRight;
    }

    private void AddPathDependent(OptionType type, double strike, double quantity, OptionBarrier? barrier)
    {
        UnitProblem problem = Problem(type, strike, barrier);
        double x = Math.Log(_market.Spot / strike);
        Legs.Add(
            problem.UnderShareMeasure
                ? new Leg(problem, Frame.Share, -x, quantity * _market.Spot)
                : new Leg(problem, Frame.Spot, x, _contract.IsDigital ? quantity : quantity * strike)
        );
    }

    /// <summary>
    /// Whether a call is better solved in cash than in shares: a near upper barrier bounds it, or the rebate of a knock-in would be
    /// unbounded in shares.
    /// </summary>
    private bool IsBoundedInCash(double strike, OptionBarrier? barrier) =>
        barrier?.Upper is { } upper
        && _contract.Exercise.Style == ExerciseStyle.European
        && barrier.Watch.Includes(_contract.Maturity)
        && (upper < NearUpperBarrier * strike || barrier is { Knock: Knock.In, Rebate: > 0, Lower: null });

    private UnitProblem Problem(OptionType type, double strike, OptionBarrier? barrier)
    {
        bool share = type is OptionType.Call or OptionType.AssetCall && !IsBoundedInCash(strike, barrier),
            knocksIn = barrier?.Knock == Knock.In;
        double amount = (barrier?.Rebate ?? 0) / (_contract.IsDigital ? 1 : strike);
        Affine rebate = share ? new(0, amount) : new(amount, 0);
        UnitBarrier? Level(double? spot) =>
            spot is { } level ? new UnitBarrier((share ? -1 : 1) * Math.Log(level / strike), knocksIn ? default : rebate) : null;
        UnitPayoff payoff = type switch
        {
            OptionType.Call when !share => UnitPayoff.Call,
            OptionType.AssetCall => share ? UnitPayoff.DigitalPut : new(default, new(0, 1)),
            OptionType.AssetPut => new(new(0, 1), default),
            OptionType.DigitalCall => UnitPayoff.DigitalCall,
            OptionType.DigitalPut => UnitPayoff.DigitalPut,
            OptionType.NoTouch => UnitPayoff.Of(new(1, 0)),
            OptionType.OneTouch => UnitPayoff.Of(new(knocksIn ? 1 : 0, 0)),
            _ => UnitPayoff.Put,
        };
        return new UnitProblem(_model with { V0 = 0, Leverage = null }, knocksIn ? payoff.Less(rebate) : payoff)
        {
            Leverage = _model.Leverage is null ? null : new(_model.Leverage, strike, _leverageSize),
            IsCertain = HasNoVariance,
            Watch = barrier?.Watch ?? BarrierWatch.Always,
            UnderShareMeasure = share,
            Rate = share ? _market.Dividend : _market.Rate,
            Dividend = share ? _market.Rate : _market.Dividend,
            Exercise = _contract.Exercise,
            Lower = Level(share ? barrier?.Upper : barrier?.Lower),
            Upper = Level(share ? barrier?.Lower : barrier?.Upper),
            CashDividends = _market.PaysCashBy(_contract.Maturity)
                ? DividendsPerStrike(strike)
                : ValueList<(double, double)>.Empty,
        };
    }

    private ValueList<(double Time, double Amount)> DividendsPerStrike(double strike) =>
        new(
            _market
                .CashDividends.Where(dividend => dividend.IsDueBy(_contract.Maturity) && dividend.Amount > 0)
                .Select(dividend => (dividend.Time, dividend.Amount / strike))
        );
}
