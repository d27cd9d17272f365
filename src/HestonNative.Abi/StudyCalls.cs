using System.Text.Json.Nodes;
using HestonNative.Data;
using HestonNative.Study;
using static HestonNative.Calibration.JsonFields;

namespace HestonNative.Abi;

/// <summary>The calls for the paper's experiment and its full-order system.</summary>
internal static class StudyCalls
{
    private static readonly Option<string> PartName = new("part", Syntax.Text("NAME"), "the part of the subject to give");

    public static Reply Study(Call call)
    {
        OptionValues values = call.Read(StudyJob.Command);
        StudyResult result = StudyJob.From(values).Run(null, call.Cancellation);
        if (values.Get(StudyJob.Export) is { } folder)
        {
            StudyExport.Write(result, folder);
        }

        return result.Case.IsReduced
            ? new(result.States.Values, result.Case.Steps, StudyJson.Of(result), result)
            : new(Text: StudyJson.Of(result), Made: result);
    }

    public static Reply Profile(Call call)
    {
        IReadOnlyList<ProfileRow> rows = ProfileRow.Measure(ProfileJob.From(call.Read(ProfileJob.Command)), null, call.Cancellation);
        return new(Text: new JsonArray([.. rows.Select(StudyJson.Of)]));
    }

    public static Reply Assemble(Call call)
    {
        FullOrderModel model = StudyJob.From(call.Read(StudyJob.Command)).Assemble();
        var facts = new JsonObject
        {
            ["dofs"] = model.Unknowns,
            ["step"] = model.Case.Step,
            ["steps"] = model.Case.Steps,
            ["scheme"] = Words.Of(model.Case.Scheme),
            ["weight_power"] = model.Case.WeightPower,
            ["terms"] = ListOf(ParametricModel.TermNames),
        };
        return new(Text: facts, Made: new AssembledSystem(model));
    }

    public static Reply Part(Call call) =>
        (call.Subject<object>(), call.Read(new(null, [PartName])).Get(PartName)) switch
        {
            (AssembledSystem system, "mass") => Entries(system.Model.Mass),
            (AssembledSystem system, "stiffness") => Entries(system.Model.Stiffness),
            (AssembledSystem system, { } name) when Array.IndexOf(AffineTerms.Names, name) is >= 0 and var term => Entries(
                system.Model.Terms[term]
            ),
            (StudyResult { Model: { } model }, "model") => Saved(model),
            (AssembledSystem system, "initial") => new(system.Model.Initial(), 1),
            (AssembledSystem system, "probe") => new(system.Model.Probe(), 1),
            (AssembledSystem system, "loads") => Reply.Vectors([
                .. Enumerable.Range(1, system.Model.Case.Steps).Select(system.Model.Load),
            ]),
            (AssembledSystem system, "vertices") => Reply.Table(system.Model.Vertices, vertex => vertex.V, vertex => vertex.X),
            (AssembledSystem system, "triangles") => Reply.Table(
                system.Model.Triangles,
                one => one.A,
                one => one.B,
                one => one.C
            ),
            (Pod pod, "weighted_modes") => new(pod.Weighted(pod.Basis).Values, pod.Modes),
            (StudyResult study, var name) when study.Methods.FirstOrDefault(one => one.Method == name) is { } method => method.Pod
                is { } pod
                ? ReductionCalls.Described(pod)
                : ReductionCalls.Described(method.Dmd!),
            (_, var name) => throw new InvalidInputException("part", $"the subject has no part '{name}'"),
        };

    /// <summary>A parametric model from the bytes of its file.</summary>
    public static Reply Open(Stream contents) => new(Made: ParametricModelFile.Read(contents, "the file"));

    /// <summary>The price, its error estimate and the corrected price, for each row of the call's arrays.</summary>
    public static Reply Query(ParametricModel model, Call call)
    {
        Dictionary<string, double[]> columns = call.Arrays.ToDictionary(array => array.Name, array => array.Numbers.ToArray());
        int rows = columns.Values.FirstOrDefault()?.Length ?? 1;
        if (columns.Values.Any(column => column.Length != rows))
        {
            throw new InvalidInputException("arrays", "the parameters' arrays must be equally long");
        }

        ReducedPrice Price(int row)
        {
            call.Cancellation.ThrowIfCancellationRequested();
            return model.Price(columns.ToDictionary(column => column.Key, column => column.Value[row]));
        }

        ReducedPrice[] prices = Numerics.Workers.Map([.. Enumerable.Range(0, rows)], Environment.ProcessorCount, Price);
        return Reply.Table(prices, one => one.Price, one => one.ErrorEstimate, one => one.CorrectedPrice);
    }

    private static Reply Saved(ParametricModel model)
    {
        using var file = new MemoryStream();
        ParametricModelFile.Write(model, file);
        return new(Text: Convert.ToBase64String(file.GetBuffer(), 0, (int)file.Length));
    }

    /// <summary>The row, the column and the value of each entry.</summary>
    private static Reply Entries(SparseMatrix matrix)
    {
        double[] table = new double[3 * matrix.Values.Length];
        for (int row = 0, count = matrix.Values.Length; row < matrix.Size; row++)
        {
            for (int k = matrix.RowStarts[row]; k < matrix.RowStarts[row + 1]; k++)
            {
                (table[k], table[count + k], table[2 * count + k]) = (row, matrix.Columns[k], matrix.Values[k]);
            }
        }

        return new(table, 3);
    }
}

/// <summary>A full-order system, which is factored when it is first stepped.</summary>
internal sealed class AssembledSystem(FullOrderModel model)
{
    private readonly Lazy<FullOrderStepper> _stepper = new(model.Factor);

    public FullOrderModel Model => model;

    /// <summary>What the array's name asks for, of one vector.</summary>
    public double[] Apply(string name, double[] vector, int? stepNumber)
    {
        switch (name)
        {
            case "advance":
                _stepper.Value.Advance(vector, stepNumber ?? throw Call.Missing("step_number"));
                return vector;
            case "solve":
                _stepper.Value.Solve(vector);
                return vector;
            default:
                return model.CornerValues(vector);
        }
    }
}
