using System.Numerics;
using System.Numerics.Tensors;
using System.Text.Json.Nodes;
using HestonNative.Data;
using HestonNative.Numerics.Kernels;
using static HestonNative.Calibration.JsonFields;

namespace HestonNative.Abi;

/// <summary>The calls for POD and DMD.</summary>
internal static class ReductionCalls
{
    private static readonly Option<int?> Size = new("size", Syntax.Count, "the length of a state");
    private static readonly Option<int?> Modes = new("modes", Syntax.Count, "how many to keep");
    private static readonly Option<bool> Center = new("center", Syntax.Switch, "take the mean out first");
    private static readonly Option<int?> Delays = new("delays", Syntax.Count, "the later snapshots stacked under each one");
    private static readonly Option<double?> StartTime = new("start_time", Syntax.Number, "the time of the first snapshot");
    private static readonly Option<int?> StepNumber = new("step_number", Syntax.Count, "the step to advance by, from 1");
    private static readonly Option<DmdVariant> Variant = new(
        "variant",
        Syntax.Choice<DmdVariant>() with
        {
            Read = VariantOf,
        },
        "which DMD"
    );

    public static Reply ComputePod(Call call)
    {
        OptionValues values = call.Read(new(null, [Size, Modes, StudyJob.Energy, Center], Options.Libraries));
        double[][] snapshots = Snapshots(call, values);
        var options = new PodOptions
        {
            Modes = values.Get(Modes),
            EnergyTolerance = values.Get(StudyJob.Energy),
            Mass = call.Array("mass") is { } mass ? Product(call, mass.Numbers.ToArray(), values.Need(Size)!.Value) : null,
            Center = values.Get(Center),
            Lapack = values.Get(Options.Lapack)!,
        };
        return Described(Pod.Compute(snapshots, options));
    }

    public static Reply Described(Pod pod)
    {
        JsonObject facts = Facts(pod.Rank, pod.SingularValues, pod.Residual, pod.Warnings);
        facts["mean"] = pod.Mean.ContainsAnyExcept(0) ? ListOf(pod.Mean.ToArray()) : null;
        return new(pod.Basis.Values, pod.Modes, facts, pod);
    }

    public static Reply ComputeDmd(Call call)
    {
        Option[] own = [Size, Modes, Variant, Delays, StartTime, StudyJob.Step, StudyJob.Stable, StudyJob.Amplitudes];
        OptionValues values = call.Read(new(null, own, Options.Libraries));
        var options = new DmdOptions
        {
            Modes = values.Get(Modes),
            Variant = values.Get(Variant),
            Delays = values.Get(Delays) ?? 0,
            Stable = values.Get(StudyJob.Stable),
            Amplitudes = values.Get(StudyJob.Amplitudes),
            StartTime = values.Get(StartTime) ?? 0,
            Lapack = values.Get(Options.Lapack)!,
        };
        return Described(Dmd.Compute(Snapshots(call, values), values.Need(StudyJob.Step)!.Value, options));
    }

    public static Reply Described(Dmd dmd)
    {
        JsonObject facts = Facts(dmd.Rank, dmd.SingularValues, dmd.Residual, dmd.Warnings);
        facts["start_time"] = dmd.StartTime;
        facts["eigenvalues"] = ListOf(Parts(dmd.Eigenvalues));
        facts["rates"] = ListOf(Parts(dmd.Rates));
        facts["amplitudes"] = ListOf(Parts(dmd.Amplitudes));
        return new([.. Enumerable.Range(0, dmd.Modes).SelectMany(mode => Parts(dmd.Mode(mode)))], 2 * dmd.Modes, facts, dmd);
    }

    public static Reply Apply(Call call)
    {
        if (call.Subject<object>() is ParametricModel model)
        {
            return StudyCalls.Query(model, call);
        }

        int? stepNumber = call.Read(new(null, [StepNumber], Options.Libraries)).Get(StepNumber);
        double[][] columns = (call.Subject<object>(), call.Arrays) switch
        {
            (Pod pod, [{ Name: "project" } states]) => [.. states.Vectors(pod.Basis.Rows).Select(state => pod.Project(state))],
            (Pod pod, [{ Name: "lift" } coordinates]) => [.. coordinates.Vectors(pod.Modes).Select(one => pod.Lift(one))],
            (Dmd dmd, [{ Name: "times" } times]) => [.. times.Numbers.ToArray().Select(dmd.StateAt)],
            (AssembledSystem system, [{ Name: "advance" or "solve" or "corners" } states]) =>
            [
                .. states.Vectors(system.Model.Unknowns).Select(state => system.Apply(states.Name, state, stepNumber)),
            ],
            _ => throw new InvalidInputException(
                "arrays",
                "a POD takes one array, project or lift; a DMD takes times; and a system takes advance, solve or corners"
            ),
        };
        return Reply.Vectors(columns);
    }

    /// <summary>It also takes the names that a study prints.</summary>
    private static DmdVariant VariantOf(Cell cell) =>
        cell.Text switch
        {
            "dmd-tu" or "tu" => DmdVariant.Exact,
            "dmd-chen" => DmdVariant.Chen,
            "dmd-optimised" => DmdVariant.Optimised,
            _ => Words.Choice<DmdVariant>(cell),
        };

    private static double[][] Snapshots(Call call, OptionValues values) =>
        (call.Array("snapshots") ?? throw Call.Missing("snapshots")).Vectors(values.Need(Size)!.Value);

    private static int[] Counts(NamedArray array) =>
        [.. array.Numbers.ToArray().Select(number => double.IsInteger(number) ? (int)number : -1)];

    private static LinearMap Product(Call call, double[] mass, int size) =>
        call.Array("mass_columns") is { } columns
            ? new SparseMatrix(
                Counts(call.Array("mass_starts") ?? throw Call.Missing("mass_starts")),
                Counts(columns),
                mass
            ).Multiply
        : mass.Length == size ? (vector, image) => TensorPrimitives.Multiply(mass, vector, image)
        : mass.Length == (long)size * size ? (vector, image) => SmallKernels.Product(mass, vector, image)
        : throw new InvalidInputException(
            "mass",
            $"mass has {mass.Length} values; it must be a diagonal of {size}, or a square matrix of that size"
        );

    /// <summary>All the real parts, and then all the imaginary ones.</summary>
    private static IEnumerable<double> Parts(IReadOnlyList<Complex> values) =>
        values.Select(z => z.Real).Concat(values.Select(z => z.Imaginary));

    private static JsonObject Facts(int rank, IEnumerable<double> singular, double residual, IEnumerable<string> warnings) =>
        new()
        {
            ["rank"] = rank,
            ["singular_values"] = ListOf(singular),
            ["residual"] = residual,
            ["warnings"] = ListOf(warnings),
        };
}
