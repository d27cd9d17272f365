using HestonNative.Models;
using HestonNative.Problems;

namespace HestonNative.Pricing;

/// <summary>Adds up a row's terms as a jet in money and log S, and turns that into a result.</summary>
internal readonly struct Valuation(PricingRequest request, Sensitivity asked = Sensitivity.None)
{
    // A delta this near the payoff's, at a price that is the payoff within its error, means that the option is exercised.
    private const double LeastDeltaLag = 2e-4;

    private Market Market => request.Market;

    private OptionContract Contract => request.Contract;

    private double Pace => Contract.Settlement?.Pace(Contract.Maturity) ?? 1;

    private bool HasRisk => !SensitivitySets.OfGreeks.HasFlag(asked);

    /// <summary>The money that an error of 1 in a leg's unit value makes.</summary>
    public double Scale(Frame frame, double weight) =>
        frame == Frame.Forward ? weight * Market.Discount(Contract.Maturity) : weight;

    /// <summary>A leg in money, from the jet of its unit problem.</summary>
    public Jet Of(Frame frame, double weight, Jet u)
    {
        double rate = Market.Rate.ZeroRate(0),
            drift = rate - Market.Dividend.ZeroRate(0),
            maturity = Contract.Maturity;
        return Scale(frame, weight)
            * frame switch
            {
                Frame.Forward => u with
                {
                    Dtau = u.Dtau + drift * u.Dx - rate * u.Value,
                    Further = u.Further?.With(
                        (Parameter.Rate, maturity * (u.Dx - u.Value)),
                        (Parameter.Dividend, -maturity * u.Dx)
                    ),
                },
                Frame.Share => u with
                {
                    Dx = u.Value - u.Dx,
                    Dxx = u.Value - 2 * u.Dx + u.Dxx,
                    Further = u.Further?.WithDxv(u.Dv - u.Further.Dxv),
                },
                _ => u,
            };
    }

    /// <summary>The terms that need no solve.</summary>
    public Jet Of(in Delivery delivery)
    {
        double maturity = Contract.Maturity,
            cash = delivery.Cash * Market.Discount(maturity),
            shares = delivery.Shares * Market.Spot * Math.Exp(-Market.Dividend.Integral(maturity)),
            growth = -Market.Rate.ZeroRate(0) * cash - Market.Dividend.ZeroRate(0) * shares;
        return new Jet(delivery.CashNow + cash + shares, shares, shares, 0, growth, 4e-16 * (Math.Abs(cash) + Math.Abs(shares)))
        {
            Further = HasRisk
                ? RiskJet.Zero.With((Parameter.Rate, -maturity * cash), (Parameter.Dividend, -maturity * shares))
                : null,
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
            error = sum.Error / Contract.Unit;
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
            && (raised ? excess == 0 : excess <= sum.Error && (Math.Abs(lag) < LeastDeltaLag || lag * excess <= 0))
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

        if (Contract.Barrier is not null)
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
    private Risk RiskOf(double byV0, RiskJet risk) =>
        new()
        {
            ByV0 = byV0 + 0,
            ByKappa = risk[Parameter.Kappa] + 0,
            ByTheta = risk[Parameter.Theta] + 0,
            BySigma = risk[Parameter.Sigma] + 0,
            ByRho = risk[Parameter.Rho] + 0,
            ByRate = Pace * risk[Parameter.Rate] + 0,
            ByDividend = Pace * risk[Parameter.Dividend] + 0,
            Vanna = 2 * Math.Sqrt(request.Model.V0) * risk.Dxv / Market.Spot + 0,
            Volga = 2 * byV0 + 4 * request.Model.V0 * risk.Dvv + 0,
        };

    /// <summary>None where the time value is within ten times the price's error, since the result would be noise.</summary>
    private double? ImpliedVolatility(double price, double error)
    {
        double maturity = Contract.Maturity,
            forward = Market.Forward(maturity),
            unit = Market.Discount(maturity) * Contract.Strike;
        double timeValue = price / unit - Contract.Payoff(forward) / Contract.Strike;
        return
            Contract is { Type: OptionType.Call or OptionType.Put, Barrier: null, Maturity: > 0, HasExpired: false }
            && !Market.PaysCashBy(maturity)
            && timeValue > 10 * error / unit + 1e-14
            ? BlackScholes.ImpliedDeviation(Math.Log(forward / Contract.Strike), timeValue) / Math.Sqrt(maturity)
            : null;
    }
}
