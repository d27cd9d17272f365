using System.Numerics;
using System.Numerics.Tensors;
using System.Text.Json.Nodes;
using HestonNative.Numerics.Kernels;

namespace HestonNative.Abi;

/// <summary>The calls for POD and DMD.</summary>
internal static class ReductionCalls
{
    public static Reply ComputePod(Call call)
    {
        (double[][] snapshots, int size) = Snapshots(call);
        var options = new PodOptions
        {
            Modes = call.Settings.Cell("modes")?.Count,
            EnergyTolerance = call.Settings.Cell("energy")?.Ratio,
            Mass = call.Array("mass") is { } mass ? Product(mass.Numbers.ToArray(), size) : null,
            Lapack = call.Settings.Text("lapack") ?? "auto",
        };
        call.Settings.RequireOnly("modes", "energy", "size");
        var pod = Pod.Compute(snapshots, options);
        return new(pod.Basis.Values, pod.Modes, Facts(pod.Rank, pod.SingularValues, pod.Warnings), pod);
    }

    public static Reply ComputeDmd(Call call)
    {
        var options = new DmdOptions
        {
            Modes = call.Settings.Cell("modes")?.Count,
            Variant = call.Settings.Choice("variant", DmdVariant.Exact),
            Amplitudes = call.Settings.Choice("amplitudes", DmdAmplitudes.Optimal),
            StartTime = call.Settings.Cell("start_time")?.Ratio ?? 0,
            Lapack = call.Settings.Text("lapack") ?? "auto",
        };
        (double[][] snapshots, double step) = (
            Snapshots(call).States,
            call.Settings.Cell("step")?.Ratio ?? throw Call.Missing("step")
        );
        call.Settings.RequireOnly("modes", "variant", "amplitudes", "start_time", "step", "size");
        var dmd = Dmd.Compute(snapshots, step, options);
        JsonObject facts = Facts(dmd.Rank, dmd.SingularValues, dmd.Warnings);
        (facts["eigenvalues"], facts["rates"], facts["amplitudes"]) = (
            Reply.List(Parts(dmd.Eigenvalues)),
            Reply.List(Parts(dmd.Rates)),
            Reply.List(Parts(dmd.Amplitudes))
        );
        return new([.. Enumerable.Range(0, dmd.Modes).SelectMany(mode => Parts(dmd.Mode(mode)))], 2 * dmd.Modes, facts, dmd);
    }

    public static Reply Apply(Call call)
    {
        double[][] columns = (call.Subject<object>(), call.Arrays) switch
        {
            (Pod pod, [{ Name: "project" } states]) => [.. states.Vectors(pod.Basis.Rows).Select(state => pod.Project(state))],
            (Pod pod, [{ Name: "lift" } coordinates]) => [.. coordinates.Vectors(pod.Modes).Select(one => pod.Lift(one))],
            (Dmd dmd, [{ Name: "times" } times]) => [.. times.Numbers.ToArray().Select(dmd.StateAt)],
            _ => throw new InvalidInputException("arrays", "a POD takes one array, project or lift, and a DMD takes times"),
        };
        return new([.. columns.SelectMany(column => column)], columns.Length);
    }

    private static (double[][] States, int Size) Snapshots(Call call)
    {
        int size = call.Settings.Cell("size")?.Count ?? throw Call.Missing("size");
        return ((call.Array("snapshots") ?? throw Call.Missing("snapshots")).Vectors(size), size);
    }

    private static LinearMap Product(double[] mass, int size) =>
        mass.Length == size ? (vector, image) => TensorPrimitives.Multiply(mass, vector, image)
        : mass.Length == (long)size * size ? (vector, image) => SmallKernels.Product(mass, vector, image)
        : throw new InvalidInputException(
            "mass",
            $"mass has {mass.Length} values; it must be a diagonal of {size}, or a square matrix of that size"
        );

    /// <summary>All the real parts, and then all the imaginary ones.</summary>
    private static IEnumerable<double> Parts(IReadOnlyList<Complex> values) =>
        values.Select(z => z.Real).Concat(values.Select(z => z.Imaginary));

    private static JsonObject Facts(int rank, IEnumerable<double> singularValues, IEnumerable<string> warnings) =>
        new()
        {
            ["rank"] = rank,
            ["singular_values"] = Reply.List(singularValues),
            ["warnings"] = Reply.List(warnings),
        };
}
