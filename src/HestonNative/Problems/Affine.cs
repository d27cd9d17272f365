namespace HestonNative.Problems;

/// <summary>Cash + Asset·eˣ: what a payoff is on one side of its strike, and what a price tends to far from it.</summary>
internal readonly record struct Affine(double Cash, double Asset)
{
    public bool IsZero => Cash == 0 && Asset == 0;

    /// <summary>The x at which it changes sign; not finite if there is none.</summary>
    public double Root => Math.Log(-Cash / Asset);

    public static Affine operator +(Affine a, Affine b) => new(a.Cash + b.Cash, a.Asset + b.Asset);

    public static Affine operator -(Affine a, Affine b) => new(a.Cash - b.Cash, a.Asset - b.Asset);

    public static Affine operator *(double factor, Affine a) => new(factor * a.Cash, factor * a.Asset);

    public double At(double x) => Asset == 0 ? Cash : Cash + Asset * Math.Exp(x);

    /// <summary>Whichever of the two is greater at x.</summary>
    public Affine Max(Affine? other, double x) => other is { } known && known.At(x) > At(x) ? known : this;
}
