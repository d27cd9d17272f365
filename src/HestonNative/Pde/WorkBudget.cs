namespace HestonNative.Pde;

/// <summary>Decides whether a ladder can afford another rung. It counts multiplications, so that no result depends on a clock.</summary>
internal struct WorkBudget(double tolerance, int periods)
{
    // The work that a solve may take: under a second, or up to ten times that for a tighter tolerance than usual or many periods.
    private const double UsualWork = 9e9,
        UsualTolerance = 4e-6,
        UsualPeriods = 30,
        MostExtraWork = 10;

    // These are always solved, since no estimate could be made without them.
    private const int LeastRungs = 4;

    private readonly double _allowed =
        UsualWork * Math.Clamp(Math.Max(UsualTolerance / tolerance, periods / UsualPeriods), 1, MostExtraWork);
    private double _last = 1,
        _lastGrowth = 1,
        _next;
    private int _rungs;

    public double Spent { get; private set; }

    public readonly bool AffordsAnother => _rungs < LeastRungs || Spent + _next <= _allowed;

    /// <summary>The basis grows by a half and a third in turn, so the next rung's work grows as the one before last did.</summary>
    public void Spend(double work)
    {
        (_next, _lastGrowth, _last) = (work * Math.Clamp(_lastGrowth, 3, 6), work / _last, work);
        (Spent, _rungs) = (Spent + work, _rungs + 1);
    }
}
