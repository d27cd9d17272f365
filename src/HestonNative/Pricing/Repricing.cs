namespace HestonNative.Pricing;

/// <summary>How a row of a batch is related to the trade before it.</summary>
internal enum Repricing : byte
{
    /// <summary>It is a trade of its own.</summary>
    None,

    /// <summary>It is that trade at another spot, and is read from the same solve if it can be.</summary>
    OtherSpot,

    /// <summary>It is that trade in a moved market, and is solved on the same discretisation if that gives it its tolerance.</summary>
    Checked,

    /// <summary>Its market has moved so little that only differences matter, which one level gives with no error estimate.</summary>
    Rough,
}

/// <summary>A row, and its relation to the last row before it that is a trade of its own. Only those get derivatives.</summary>
internal readonly record struct RepricedRow(PricingRequest Request, Repricing Repricing);
