namespace HestonNative.Models;

/// <summary>Where in a model a parameter lives.</summary>
internal enum ModelPart
{
    /// <summary>It is today's state.</summary>
    Start,

    /// <summary>Each piece has its own.</summary>
    Piece,

    /// <summary>It belongs to the jumps, which a model may lack. It is then 0.</summary>
    Jumps,
}

/// <summary>A parameter of the model, which a fit can choose.</summary>
internal sealed class ModelParameter : Parameter
{
    /// <summary>Its name in C#.</summary>
    public required HestonParameter Key { get; init; }

    public required ModelPart Part { get; init; }

    /// <summary>The values that a fit searches.</summary>
    public required (double Least, double Most) FitRange { get; init; }

    /// <summary>What completes a fit's start that does not name it.</summary>
    public required double Typical { get; init; }

    /// <summary>Its value in a model's piece, counted from 0.</summary>
    public required Func<HestonModel, int, double> Get { get; init; }

    /// <summary>A model with another value in one piece.</summary>
    public required Func<HestonModel, int, double, HestonModel> Set { get; init; }

    public bool IsSigned => Range.Least < 0;

    /// <summary>What a fit moves: the logarithm of a positive parameter, or a signed one itself.</summary>
    public double ToCoordinate(double value) => IsSigned ? value : Math.Log(value);

    public double FromCoordinate(double coordinate) => IsSigned ? coordinate : Math.Exp(coordinate);

    /// <summary>Its derivative in its coordinate.</summary>
    public double ByCoordinate(double value) => IsSigned ? 1 : value;

    /// <summary>A model with a function of its value in every piece.</summary>
    public HestonModel Change(HestonModel model, Func<double, double> change)
    {
        int last = Part == ModelPart.Piece ? model.LaterPieces.Count : 0;
        for (int piece = 0; piece <= last; piece++)
        {
            model = Set(model, piece, change(Get(model, piece)));
        }

        return model;
    }

    public override double CheckedChange(double change) =>
        Require.Between(ChangeName, change, Range.Least - Range.Most, Range.Most - Range.Least);
}
