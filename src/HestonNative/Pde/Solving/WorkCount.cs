using HestonNative.Numerics.Banded;
using HestonNative.TimeStepping;

namespace HestonNative.Pde;

/// <summary>What the engine's steps cost on a stage, in multiplications at the speed of a small solve.</summary>
internal readonly struct WorkCount(Stage stage)
{
    // Factors with more numbers than these outgrow a level of cache, and each time are read at about half the speed.
    private const int MostInNearCache = 1 << 17,
        MostInFarCache = 1 << 21;

    private readonly double _factorsLength = CellMatrix.LengthOf(stage.Mesh.Cells, stage.Mesh.Degree, stage.Basis.Size);

    public double Laying => 250.0 * stage.Basis.Points * stage.Basis.Stride;

    /// <summary>The LU's products run from registers, about three times as fast as a solve's. Large factors also need fresh memory.</summary>
    public double Factoring =>
        3 * Solving + (0.6 * stage.Basis.Size + (_factorsLength > MostInFarCache ? 100 : 0)) * _factorsLength;

    private double Solving =>
        _factorsLength
        * (
            _factorsLength switch
            {
                > MostInFarCache => 4.0,
                > MostInNearCache => 2,
                _ => 1,
            }
        );

    // Each tangent costs about half as much again, as they are solved together.
    private double Fields => 0.5 + 0.5 * stage.Fields;

    public double Arnoldi(double vectors) =>
        vectors * (Fields * Solving + vectors * (stage.State.Length * (vectors > 24 ? 3 : 1) + 4 * vectors));

    /// <summary>A step's solves run back to back, about half as fast again as Arnoldi's.</summary>
    public double Marching(int steps, int vectors) =>
        0.7 * steps * (ObstacleMarcher.Passes * Fields * Solving + (vectors + 30.0) * stage.State.Length);
}
