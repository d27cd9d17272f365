namespace HestonNative.Rom;

/// <summary>A call or put with flat rates, as a point of a scaled problem. Its price is Delivered + Scale × (payoff + s z).</summary>
/// <param name="Problem">The put of strike 1 that it comes down to.</param>
/// <param name="X">Its log-moneyness there.</param>
/// <param name="Scale">The money that 1 in that put's value makes.</param>
/// <param name="Delivered">What parity adds for a European call.</param>
internal readonly record struct ScaledQuery(ScaledProblem Problem, double X, double Scale, double Delivered)
{
    public double Xi => X / Problem.Deviation;

    private double Payoff => X < 0 ? 1 - Math.Exp(X) : 0;

    public static ScaledQuery Of(in PricingRequest request)
    {
        (OptionContract contract, Market market, HestonModel model) = request;
        (double maturity, double strike) = (contract.Maturity, contract.Strike);
        (double rate, double dividend, double x) = (
            market.Rate.Integral(maturity),
            market.Dividend.Integral(maturity),
            Math.Log(market.Spot / strike)
        );
        if (contract.Exercise.Style == ExerciseStyle.European)
        {
            double cash = strike * Math.Exp(-rate);
            return new(
                ScaledProblem.Of(model.Dynamics, model.V0, maturity, 0, 0),
                x + rate - dividend,
                cash,
                contract.Type == OptionType.Call ? market.Spot * Math.Exp(-dividend) - cash : 0
            );
        }

        return contract.Type == OptionType.Call
            ? new(ScaledProblem.Of(model.Dynamics.UnderShareMeasure(), model.V0, maturity, dividend, rate), -x, market.Spot, 0)
            : new(ScaledProblem.Of(model.Dynamics, model.V0, maturity, rate, dividend), x, strike, 0);
    }

    public double PriceOf(double excess) => Scale * (Problem.Deviation * excess + Payoff) + Delivered;

    public double ExcessOf(double price) => ((price - Delivered) / Scale - Payoff) / Problem.Deviation;
}
