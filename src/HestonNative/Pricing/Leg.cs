namespace HestonNative.Pricing;

/// <summary>How the value u(x) of a unit problem turns into money.</summary>
internal enum Frame : byte
{
    /// <summary>weight × discount × u(log(F/K)).</summary>
    Forward,

    /// <summary>weight × u(log(S/K)).</summary>
    Spot,

    /// <summary>weight × u(log(K/S)), with the spot as the weight.</summary>
    Share,

    /// <summary>As the contract's product says, in its <c>ScaleOfLeg</c> and <c>LegInSpot</c>.</summary>
    Own,
}

/// <summary>One term of a row's price.</summary>
internal readonly record struct Leg(UnitProblem Problem, Frame Frame, double X, double Weight);

/// <summary>The terms of a row's price that need no solve: cash now, and cash and shares at maturity.</summary>
internal readonly record struct Delivery(double CashNow, double Cash, double Shares)
{
    /// <summary>The weight of a further payment, which the contract's product values in its <c>OwnDelivery</c>.</summary>
    public double Own { get; init; }
}
