namespace HestonNative.Models;

/// <summary>
/// Describes one parameter of the model or the market. Fits, scenarios, files and columns iterate over the lists here, so a
/// parameter is declared nowhere else.
/// </summary>
internal abstract class Parameter
{
    /// <summary>The room that the engine's results have for the members of <see cref="WithTangents"/>.</summary>
    public const int MostTangents = 10;

    public static readonly ModelParameter V0 = new()
    {
        Name = "v0",
        Key = HestonParameter.V0,
        Part = ModelPart.Start,
        Range = (0, 25),
        FitRange = (1e-5, 4),
        Typical = 0.04,
        Sensitivity = Sensitivity.ByV0,
        Get = (model, _) => model.V0,
        Set = (model, _, value) => model with { V0 = value },
    };

    public static readonly ModelParameter Kappa = new()
    {
        Name = "kappa",
        Key = HestonParameter.Kappa,
        Part = ModelPart.Piece,
        Range = (0, 1000),
        FitRange = (1e-3, 100),
        Typical = 2,
        Sensitivity = Sensitivity.ByKappa,
        Get = (model, piece) => model.Piece(piece).Kappa,
        Set = (model, piece, value) => model.WithPiece(piece, model.Piece(piece) with { Kappa = value }),
        Tangent = new(
            piece => new(Kappa: 1, KappaTheta: piece.Theta, 0, 0),
            at => 0.3 * at.Reversion * at.Level / Math.Max(at.Level, at.Largest.Theta / (at.Reversion * at.Maturity))
        ),
    };

    public static readonly ModelParameter Theta = new()
    {
        Name = "theta",
        Key = HestonParameter.Theta,
        Part = ModelPart.Piece,
        Range = (0, 25),
        FitRange = (1e-4, 4),
        Typical = 0.04,
        Sensitivity = Sensitivity.ByTheta,
        Get = (model, piece) => model.Piece(piece).Theta,
        Set = (model, piece, value) => model.WithPiece(piece, model.Piece(piece) with { Theta = value }),
        Tangent = new(
            piece => new(0, KappaTheta: piece.Kappa, 0, 0),
            at => 0.1 * at.Level * at.Reversion / (at.Largest.Kappa + 1e-9)
        ),
    };

    public static readonly ModelParameter Sigma = new()
    {
        Name = "sigma",
        Key = HestonParameter.Sigma,
        Part = ModelPart.Piece,
        Range = (0, 20),
        FitRange = (1e-3, 10),
        Typical = 0.5,
        Sensitivity = Sensitivity.BySigma,
        Get = (model, piece) => model.Piece(piece).Sigma,
        Set = (model, piece, value) => model.WithPiece(piece, model.Piece(piece) with { Sigma = value }),
        Tangent = new(_ => new(0, 0, Sigma: 1, 0), at => 0.3 * Math.Max(at.Largest.Sigma, at.Reversion * at.Deviation)),
    };

    public static readonly ModelParameter Rho = new()
    {
        Name = "rho",
        Key = HestonParameter.Rho,
        Part = ModelPart.Piece,
        Range = (-1, 1),
        FitRange = (-0.999, 0.999),
        Typical = -0.5,
        Sensitivity = Sensitivity.ByRho,
        Get = (model, piece) => model.Piece(piece).Rho,
        Set = (model, piece, value) => model.WithPiece(piece, model.Piece(piece) with { Rho = value }),
        Tangent = new(_ => new(0, 0, 0, Rho: 1), _ => 0.5),
    };

    public static readonly ModelParameter JumpRate = new()
    {
        Name = "jump_rate",
        Key = HestonParameter.JumpRate,
        Part = ModelPart.Jumps,
        Range = (0, 100),
        FitRange = (1e-3, 30),
        Typical = 0.5,
        Sensitivity = Sensitivity.ByJumpRate,
        Get = (model, _) => model.JumpsOrNone.Rate,
        Set = (model, _, value) => model with { Jumps = model.JumpsOrNone with { Rate = value } },
    };

    public static readonly ModelParameter JumpMean = new()
    {
        Name = "jump_mean",
        Key = HestonParameter.JumpMean,
        Part = ModelPart.Jumps,
        Range = (-5, 2),
        FitRange = (-2, 1),
        Typical = -0.1,
        Sensitivity = Sensitivity.ByJumpMean,
        Get = (model, _) => model.JumpsOrNone.Mean,
        Set = (model, _, value) => model with { Jumps = model.JumpsOrNone with { Mean = value } },
    };

    public static readonly ModelParameter JumpVolatility = new()
    {
        Name = "jump_vol",
        Key = HestonParameter.JumpVolatility,
        Part = ModelPart.Jumps,
        Range = (0, 2),
        FitRange = (5e-3, 1),
        Typical = 0.1,
        Sensitivity = Sensitivity.ByJumpVolatility,
        Get = (model, _) => model.JumpsOrNone.Volatility,
        Set = (model, _, value) => model with { Jumps = model.JumpsOrNone with { Volatility = value } },
    };

    public static readonly MarketParameter Rate = new()
    {
        Name = "rate",
        Range = (-1, 1),
        Sensitivity = Sensitivity.ByRate,
        Get = market => market.Rate,
        Set = (market, curve) => market with { Rate = curve },
        Tangent = Tangent.OfRates(rate: 1, dividend: 0),
    };

    public static readonly MarketParameter Dividend = new()
    {
        Name = "dividend",
        Range = (-1, 1),
        Sensitivity = Sensitivity.ByDividend,
        Get = market => market.Dividend,
        Set = (market, curve) => market with { Dividend = curve },
        Tangent = Tangent.OfRates(rate: 0, dividend: 1),
    };

    public static readonly ModelParameter[] OfModel = [V0, Kappa, Theta, Sigma, Rho, JumpRate, JumpMean, JumpVolatility];

    public static readonly MarketParameter[] OfMarket = [Rate, Dividend];

    public static readonly Parameter[] All = [.. OfModel, .. OfMarket];

    /// <summary>Those that every model has.</summary>
    public static readonly ModelParameter[] OfHeston = Array.FindAll(OfModel, parameter => parameter.Part != ModelPart.Jumps);

    /// <summary>Those that may change from piece to piece.</summary>
    public static readonly ModelParameter[] OfPiece = Array.FindAll(OfModel, parameter => parameter.Part == ModelPart.Piece);

    public static readonly ModelParameter[] OfJumps = Array.FindAll(OfModel, parameter => parameter.Part == ModelPart.Jumps);

    /// <summary>Those that the engine differentiates in. It reads the derivative in v0 off the solution itself.</summary>
    public static readonly Parameter[] WithTangents = Array.FindAll(All, parameter => parameter.Tangent is not null);

    /// <summary>Its column, flag and key in files.</summary>
    public required string Name { get; init; }

    /// <summary>The values that it may have.</summary>
    public required (double Least, double Most) Range { get; init; }

    /// <summary>The derivative of a price in it, if the pricer gives one.</summary>
    public Sensitivity Sensitivity { get; init; }

    /// <summary>How it moves the pricing equation, if the engine differentiates in it.</summary>
    public Tangent? Tangent { get; init; }

    /// <summary>Its place among <see cref="WithTangents"/>, and so in the engine's rows of derivatives.</summary>
    public int TangentPlace
    {
        get => field >= 0 ? field : field = Array.IndexOf(WithTangents, this);
    } = -1;

    /// <summary>The column of scenarios that adds to it.</summary>
    public string ChangeName => $"{Name}_change";

    public static ModelParameter Of(HestonParameter key) => Array.Find(OfModel, parameter => parameter.Key == key)!;

    /// <exception cref="InvalidInputException">The value is out of range.</exception>
    public double Checked(double value) => Require.Between(Name, value, Range.Least, Range.Most);

    /// <exception cref="InvalidInputException">No value in range could change by so much.</exception>
    public abstract double CheckedChange(double change);

    public override string ToString() => Name;
}
