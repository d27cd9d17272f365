using HestonNative.Problems;

namespace HestonNative.Pde;

/// <summary>Sees the solution on its way from the maturity to today. Times are in years from today.</summary>
internal interface IRunObserver
{
    /// <summary>Whether the solution is wanted after the step under an obstacle that reaches a time. Forming it takes work.</summary>
    bool WantsStep(double time);

    void SeeStep(Stage stage, double time);

    /// <summary>Sees the solution just before a date's events.</summary>
    void SeeDate(Stage stage, double time, EventDate date);
}
