using HestonNative.Models;
using HestonNative.Problems;
using HestonNative.Products;

namespace HestonNative.Pricing;

/// <summary>Adds up a row's terms as a jet in money and log S, and turns that into a result.</summary>
internal readonly struct Valuation(PricingRequest request, Sensitivity asked = Sensitivity.None)
{
    private readonly Product _product = request.Contract.Product;

    private Market Market => request.Market;

    private OptionContract Contract => request.Contract;

    private double Pace => Contract.Settlement?.Pace(Contract.Maturity) ?? 1;

    private bool HasRisk => !SensitivitySets.OfGreeks.HasFlag(asked);

    private Detail Detail => HasRisk ? Detail.All : (asked == Sensitivity.None ? Detail.Value : Detail.Slopes);

    /// <summary>The money that an error of 1 in a leg's unit value makes.</summary>
    public double Scale(Frame frame, double weight) =>
        frame switch
        {
            Frame.Forward => weight * Market.Discount(Contract.Maturity),
            Frame.Own => weight * _product.ScaleOfLeg(Contract, Market),
            _ => weight,
        };

    /// <summary>A leg in money, from the jet of its unit problem.</summary>
    public Jet Of(Frame frame, double weight, Jet u) =>
        Scale(frame, weight)
        * frame switch
        {
            Frame.Forward => ChainRule.ThroughForwards(u, Market, Contract.Maturity, Contract.Maturity * u.Dx, u.Dx),
            Frame.Share => ChainRule.InSpot(u, 1, -1),
            Frame.Own => _product.LegInSpot(Contract, Market, u),
            _ => u,
        };

    /// <summary>The terms that need no solve.</summary>
    public Jet Of(in Delivery delivery)
    {
        double maturity = Contract.Maturity;
        double cash = delivery.Cash * Market.Discount(maturity);
        double shares = delivery.Shares * Market.Spot * Math.Exp(-Market.Dividend.Integral(maturity));
        double growth = -Market.Rate.ZeroRate(0) * cash - Market.Dividend.ZeroRate(0) * shares;
        double rounding = ChainRule.Rounding * (Math.Abs(cash) + Math.Abs(shares));
        var sum = new Jet(delivery.CashNow + cash + shares, shares, shares, 0, growth, rounding)
        {
            Further = HasRisk
                ? RiskJet.Zero.With((Parameter.Rate, -maturity * cash), (Parameter.Dividend, -maturity * shares))
                : null,
        };
        return delivery.Own == 0 ? sum : sum + delivery.Own * _product.OwnDelivery(request, Detail);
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

        if (method == PricingMethod.Pde && _product.DeliversIntegrals(request))
        {
            return PriceResult.Failure($"method pde does not support {_product.Name(Contract)}; use auto or fourier");
        }

        double price = WithinBounds(sum.Value, lowerBound);
        double error = sum.Error / _product.Unit(Contract, Market);
        if (ExercisedNow(price, sum) is { } direction)
        {
            sum = new Jet(price, direction * Market.Spot, direction * Market.Spot, 0, 0, 0);
        }

        string? miss = Miss(error, tolerance, sum.IsUnsettled);
        return new PriceResult
        {
            Price = price,
            ErrorEstimate = error,
            Method = method,
            Status = miss is null ? PriceStatus.Ok : PriceStatus.Inexact,
            Message = miss is null || note is null ? miss ?? note : $"{miss}; {note}",
            Given = asked,
            GreeksFound = asked == Sensitivity.None ? default : Sensitivities(sum, price),
            RiskFound = HasRisk ? RiskOf(sum.Dv, sum.Further ?? RiskJet.Zero) : null,
        };
    }

    /// <summary>Why a result is inexact, if it is.</summary>
    private static string? Miss(double error, double tolerance, bool isUnsettled)
    {
        if (error > tolerance)
        {
            return FormattableString.Invariant($"the error estimate {error:0.0e0} exceeds the tolerance {tolerance:0.0e0}");
        }

        return isUnsettled ? "the price is within the tolerance, but its Greeks did not settle" : null;
    }

    /// <summary>The payoff's slope, if neither the price nor delta can be told from those of exercising today.</summary>
    private int? ExercisedNow(double price, in Jet sum)
    {
        double payoff = request.ExerciseValue;
        if (payoff == 0)
        {
            return null;
        }

        int slope = Contract.Type == OptionType.Call ? 1 : -1;
        double excess = price - payoff;

        // A value that was raised to the payoff says nothing of delta.
        if (price - sum.Value > sum.Error)
        {
            return excess == 0 ? slope : null;
        }

        double lag = 1 - slope * sum.Dx / Market.Spot;
        return excess <= sum.Error && (Math.Abs(lag) < Jet.LeastDeltaLag || lag * excess <= 0) ? slope : null;
    }

    /// <summary>A right to exercise early is worth no less than its use today, nor than the European.</summary>
    private double WithinBounds(double value, double european)
    {
        (double least, double most) = _product.Bounds(Contract, Market);
        if (Contract.Exercise.Style != ExerciseStyle.European)
        {
            least = Math.Max(least, Math.Max(request.ExerciseValue, european));
        }

        return Math.Max(Math.Min(value, most), least);
    }

    /// <summary>What is paid today does not decay.</summary>
    private Greeks Sensitivities(Jet sum, double price) =>
        new()
        {
            Delta = sum.Dx / Market.Spot + 0,
            Gamma = (sum.Dxx - sum.Dx) / (Market.Spot * Market.Spot) + 0,
            Vega = 2 * Math.Sqrt(request.Model.V0) * sum.Dv + 0,
            TimeDecay = Contract.Maturity < Require.SameTime ? 0 : 0 - sum.Dtau,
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
        double maturity = Contract.Maturity;
        if (_product is not Vanilla vanilla || maturity == 0 || Market.PaysCashBy(maturity))
        {
            return null;
        }

        double forward = Market.Forward(maturity);
        double unit = Market.Discount(maturity) * Contract.Strike;
        double timeValue = price / unit - vanilla.Payoff(Contract, forward) / Contract.Strike;
        return timeValue > 10 * error / unit + 1e-14
            ? BlackScholes.ImpliedDeviation(Math.Log(forward / Contract.Strike), timeValue) / Math.Sqrt(maturity)
            : null;
    }
}
