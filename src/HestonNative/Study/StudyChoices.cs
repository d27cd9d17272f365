namespace HestonNative;

/// <summary>The three experiments of Kozpınar, Uzunca and Karasözen (arXiv:1611.06097).</summary>
public enum StudyKind
{
    /// <summary>A call of strike 1.</summary>
    European,

    /// <summary>A butterfly with strikes 0.1, 0.5 and 0.9.</summary>
    Butterfly,

    /// <summary>A digital call of strike 1.</summary>
    Digital,
}

/// <summary>The conditions at the two ends of the variance.</summary>
public enum StudySides
{
    /// <summary>The paper's, on its cut domain and uniform cells. They leave an error that no mesh removes.</summary>
    Paper,

    /// <summary>
    /// The graded cells start at v = 0, where the equation needs no condition, and integrals have the weight v^α.
    /// </summary>
    Natural,
}

/// <summary>A study's rule in time. Each needs one LU, and as many solves a step as its order.</summary>
public enum TimeScheme
{
    /// <summary>Backward Euler, which is the paper's.</summary>
    Euler,

    /// <summary>Alexander's L-stable scheme of order 2.</summary>
    Sdirk2,

    /// <summary>Alexander's L-stable scheme of order 3.</summary>
    Sdirk3,
}

/// <summary>How the training runs of a box are chosen.</summary>
public enum StudySampling
{
    /// <summary>A grid if their number makes one, and else a sequence that fills the box evenly.</summary>
    Grid,

    /// <summary>
    /// Each run goes where the model of those before it estimates a large error, and counts as much as lowers that.
    /// </summary>
    Greedy,
}
