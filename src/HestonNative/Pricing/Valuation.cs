using HestonNative.Models;
using HestonNative.Problems;

namespace HestonNative.Pricing;

/// <summary>Adds up a row's terms as a jet in money and log S, and turns that into a result.</summary>
internal readonly struct Valuation(PricingRequest request, Sensitivity asked = Sensitivity.None)
{
    private Market Market => request.Market;

    private OptionContract Contract => request.Contract;

    private double Pace => Contract.Settlement?.Pace(Contract.Maturity) ?? 1;

    private bool HasRisk => !SensitivitySets.OfGreeks.HasFlag(asked);

    /// <summary>The money that an error of 1 in a leg's unit value makes.</summary>
    public double Scale(Frame frame, double weight) =>
        frame switch
        {
            Frame.Forward => weight * Market.Discount(Contract.Maturity),
            Frame.Room => weight * Market.Discount(Contract.Maturity) / Market.Discount(Contract.Average!.End),
            _ => weight,
        };

    /// <summary>A leg in money, from the jet of its unit problem.</summary>
    public Jet Of(Frame frame, double weight, Jet u) =>
        Scale(frame, weight)
        * frame switch
        {
            Frame.Forward => OfForward(u),
            Frame.Share => InSpot(u, 1, -1),
            Frame.Room => OfRoom(u, Contract.Average!),
            _ => u,
        };

    /// <summary>The terms that need no solve.</summary>
    public Jet Of(in Delivery delivery)
    {
        double maturity = Contract.Maturity,
            cash = delivery.Cash * Market.Discount(maturity),
            shares = delivery.Shares * Market.Spot * Math.Exp(-Market.Dividend.Integral(maturity)),
            growth = -Market.Rate.ZeroRate(0) * cash - Market.Dividend.ZeroRate(0) * shares;
        (double byRate, double byDividend) = (-maturity * cash, -maturity * shares);
        foreach (double time in delivery.Fixings == 0 ? [] : Contract.Average!.Times)
        {
            double fixing = delivery.Fixings * Market.Forward(time) * Market.Discount(maturity);
            (shares, growth) = (shares + fixing, growth - Market.Dividend.ZeroRate(0) * fixing);
            (byRate, byDividend) = (byRate - (maturity - time) * fixing, byDividend - time * fixing);
        }

        return new Jet(delivery.CashNow + cash + shares, shares, shares, 0, growth, 4e-16 * (Math.Abs(cash) + Math.Abs(shares)))
        {
            Further = HasRisk ? RiskJet.Zero.With((Parameter.Rate, byRate), (Parameter.Dividend, byDividend)) : null,
        };
    }

    /// <summary>A jet in the logarithm of a spot from which a dividend was taken, as one in the logarithm of this request's.</summary>
    public Jet CumDividend(Jet sum, double exDividendSpot)
    {
        double ratio = exDividendSpot > Require.SmallestAmount ? Market.Spot / exDividendSpot : 0;
        return sum with
        {
            Dx = ratio * sum.Dx,
            Dxx = ratio * sum.Dx + ratio * ratio * (sum.Dxx - sum.Dx),
            Further = sum.Further?.WithDxv(ratio * sum.Further.Dxv),
        };
    }

    /// <summary>Moves the sum inside the no-arbitrage bounds, which can only bring it nearer the true price.</summary>
    public PriceResult Finish(Jet sum, double lowerBound, PricingMethod method, double tolerance, string? note)
    {
        if (!double.IsFinite(sum.Value + sum.Error + sum.Dx + sum.Dxx + sum.Dv + sum.Dtau) || sum.Further?.IsFinite == false)
        {
            return PriceResult.Failure(note ?? "the solver gave no finite price for these inputs");
        }

        (double least, double most) = Bounds();
        double price = Math.Max(Math.Min(sum.Value, most), Math.Max(least, lowerBound)),
            error = sum.Error / request.Unit;
        if (ExercisedNow(price, sum) is { } direction)
        {
            sum = new Jet(price, direction * Market.Spot, direction * Market.Spot, 0, 0, 0);
        }

        string? miss =
            error > tolerance
                ? FormattableString.Invariant($"the error estimate {error:0.0e0} exceeds the tolerance {tolerance:0.0e0}")
            : sum.IsUnsettled ? "the price is within the tolerance, but its Greeks did not settle"
            : null;
        return new PriceResult
        {
            Price = price,
            ErrorEstimate = error,
            Method = method,
            Status = miss is null ? PriceStatus.Ok : PriceStatus.Inexact,
            Message =
                miss is null ? note
                : note is null ? miss
                : $"{miss}; {note}",
            Given = asked,
            GreeksFound = asked == Sensitivity.None ? default : Sensitivities(sum, price),
            RiskFound = HasRisk ? RiskOf(sum.Dv, sum.Further ?? RiskJet.Zero) : null,
        };
    }

    /// <summary>The derivatives in log S of a weight times u(x), if the weight goes as S to one power and eˣ as S to another.</summary>
    private static Jet InSpot(Jet u, double outside, double inside) =>
        u with
        {
            Dx = outside * u.Value + inside * u.Dx,
            Dxx = outside * outside * u.Value + 2 * outside * inside * u.Dx + inside * inside * u.Dxx,
            Further = u.Further?.WithDxv(outside * u.Dv + inside * u.Further.Dxv),
        };

    /// <summary>The rates enter through forwards, which stand outside and inside the payoff for some years each.</summary>
    private Jet OfForward(Jet u)
    {
        (double rate, double maturity) = (Market.Rate.ZeroRate(0), Contract.Maturity);
        (Jet inSpot, double outsideYears, double insideYears) = Contract switch
        {
            { StrikeTime: { } time } => (InSpot(u, 1, 0), time, maturity - time),
            { Average: { } average } => (
                InSpot(u, 0, (double)average.Times.Count / average.Count),
                0,
                average.Times.Sum() / average.Count
            ),
            _ => (u, 0, maturity),
        };
        double byDrift = outsideYears * u.Value + insideYears * u.Dx;
        return inSpot with
        {
            Dtau = u.Dtau + (rate - Market.Dividend.ZeroRate(0)) * inSpot.Dx - rate * u.Value,
            Further = inSpot.Further?.With((Parameter.Rate, byDrift - maturity * u.Value), (Parameter.Dividend, -byDrift)),
        };
    }

    /// <summary>Today's fixings take some of the room, and more as the spot rises.</summary>
    private Jet OfRoom(Jet u, Averaging average)
    {
        double taken = average.Today * Market.Spot / average.Room(Contract.Strike, Market.Spot);
        Jet inSpot = InSpot(u, -taken, 1 + taken);
        return inSpot with
        {
            Dxx = inSpot.Dxx + taken * (1 + taken) * (u.Dx - u.Value),
            Further = inSpot.Further?.With(
                (Parameter.Rate, inSpot.Further[Parameter.Rate] - (Contract.Maturity - average.End) * u.Value)
            ),
        };
    }

    private bool CanExerciseNow =>
        !request.HasTouched
        && !Contract.HasExpired
        && (Contract.Exercise.Style == ExerciseStyle.American || Contract.Exercise.Times is [<= Require.SameTime, ..]);

    /// <summary>The payoff's slope, if neither the price nor delta can be told from those of exercising today.</summary>
    private int? ExercisedNow(double price, in Jet sum)
    {
        int slope = Contract.Type == OptionType.Call ? 1 : -1;
        double payoff = Contract.Payoff(Market.Spot),
            excess = price - payoff,
            lag = 1 - slope * sum.Dx / Market.Spot;

        // A value that was raised to the payoff says nothing of delta.
        bool raised = price - sum.Value > sum.Error;
        return
            CanExerciseNow
            && payoff > 0
            && (raised ? excess == 0 : excess <= sum.Error && (Math.Abs(lag) < Jet.LeastDeltaLag || lag * excess <= 0))
            ? slope
            : null;
    }

    private (double Least, double Most) Bounds()
    {
        double maturity = Contract.Maturity,
            discount = Market.Discount(maturity),
            now = CanExerciseNow ? Contract.Payoff(Market.Spot) : 0;
        if (Contract.HasExpired)
        {
            return (0, 0);
        }

        if (Contract.Barrier is not null || Contract.IsStructured)
        {
            return (
                now,
                !Contract.IsTouch ? double.MaxValue
                : Contract is { Type: OptionType.OneTouch, PaidAtExpiry: false } ? Market.LargestDiscount(maturity)
                : discount
            );
        }

        // Early exercise can beat any discounting, so only a European has the usual upper bound.
        double forward = Market.Forward(maturity);
        double most =
            Contract.Exercise.Style != ExerciseStyle.European
                ? double.MaxValue
                : discount
                    * Contract.Type switch
                    {
                        OptionType.Call or OptionType.AssetCall => forward,
                        OptionType.Put or OptionType.AssetPut => Contract.Strike,
                        OptionType.Butterfly => Contract.Wing,
                        _ => 1,
                    };
        bool convex = Contract.Type == OptionType.Put || (Contract.Type == OptionType.Call && !Market.PaysCashBy(maturity));
        return (Math.Max(now, convex ? discount * Contract.Payoff(forward) : 0), most);
    }

    private Greeks Sensitivities(Jet sum, double price) =>
        new()
        {
            Delta = sum.Dx / Market.Spot + 0,
            Gamma = (sum.Dxx - sum.Dx) / (Market.Spot * Market.Spot) + 0,
            Vega = 2 * Math.Sqrt(request.Model.V0) * sum.Dv + 0,
            TimeDecay = 0 - sum.Dtau,
            ImpliedVolatility = ImpliedVolatility(price, sum.Error),
        };

    /// <summary>Adding 0 turns a negative zero into a plain one.</summary>
    private Risk RiskOf(double byV0, RiskJet risk)
    {
        double pace = Pace;
        return new(parameter => (parameter is MarketParameter ? pace : 1) * risk[parameter] + 0)
        {
            ByV0 = byV0 + 0,
            Vanna = 2 * Math.Sqrt(request.Model.V0) * risk.Dxv / Market.Spot + 0,
            Volga = 2 * byV0 + 4 * request.Model.V0 * risk.Dvv + 0,
        };
    }

    /// <summary>None where the time value is within ten times the price's error, since the result would be noise.</summary>
    private double? ImpliedVolatility(double price, double error)
    {
        double maturity = Contract.Maturity,
            forward = Market.Forward(maturity),
            unit = Market.Discount(maturity) * Contract.Strike;
        double timeValue = price / unit - Contract.Payoff(forward) / Contract.Strike;
        return
            Contract is { IsVanilla: true, Maturity: > 0 }
            && !Market.PaysCashBy(maturity)
            && timeValue > 10 * error / unit + 1e-14
            ? BlackScholes.ImpliedDeviation(Math.Log(forward / Contract.Strike), timeValue) / Math.Sqrt(maturity)
            : null;
    }
}
