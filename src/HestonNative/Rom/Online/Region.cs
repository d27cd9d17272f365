namespace HestonNative.Rom;

/// <summary>A part of the box: either it has a local model, or it is split in two along one feature of the scaled problem.</summary>
internal sealed class Region
{
    public IReducedModel? Model { get; set; }

    public (int Feature, double Threshold, Region Below, Region Above)? Split { get; set; }

    public IEnumerable<Region> Leaves => Split is { } split ? split.Below.Leaves.Concat(split.Above.Leaves) : [this];

    public Region LeafOf(in ScaledProblem problem) =>
        Split is { } split
            ? (problem.Feature(split.Feature) < split.Threshold ? split.Below : split.Above).LeafOf(problem)
            : this;
}
