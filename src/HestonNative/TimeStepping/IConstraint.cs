namespace HestonNative.TimeStepping;

/// <summary>A condition that holds at every step through a multiplier, whatever the time scheme.</summary>
internal interface IConstraint
{
    /// <summary>Adds the last multiplier as a load, before an implicit solve with I + h A.</summary>
    void Predict(double h, Span<double> rightSide);

    /// <summary>Updates the multiplier after that solve, and corrects the state by the change.</summary>
    void Correct(double h, Span<double> state);
}
