namespace HestonNative.Rom;

/// <summary>The reduced model of one region of the box. Nothing that it uses has the size of a mesh.</summary>
internal interface IReducedModel
{
    int Modes { get; }

    /// <summary>
    /// The excess z at ξ and today's variance, and an estimate of its error per unit of strike. One of them is not finite if the
    /// model has no answer. It allocates nothing.
    /// </summary>
    (double Excess, double Error) Solve(in ScaledProblem problem, double xi);
}
