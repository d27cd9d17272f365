namespace HestonNative.Cli.Reports;

/// <summary>What the paper's text says, beside what a run found.</summary>
internal sealed class StudyClaims(StudyResult result)
{
    private MethodResult Pod => result.Methods[0];

    private MethodResult Tu => result.Methods[1];

    /// <summary>The Frobenius error at which the methods' sizes are compared: the least power of ten that Tu's DMD reaches.</summary>
    private double Accuracy => Math.Pow(10, Math.Ceiling(Math.Log10(Tu.Runs.Min(run => run.RelativeFrobeniusError))));

    /// <summary>A paragraph for each claim that the run's mode counts can test.</summary>
    public IEnumerable<string> Paragraphs()
    {
        if (Pod.Runs.Count > 1 && Tu.Runs.Count > 1)
        {
            yield return SpeedupsRise();
            yield return PodIsMonotone();
        }

        if (FewestModes(Pod) is { } ofPod && FewestModes(Tu) is { } ofTu)
        {
            string optimised = FewestModes(result.Methods[^1]) is { } modes
                ? $" Optimised DMD, which it did not try, needs {modes}."
                : "";
            yield return Claim(
                ofTu > ofPod,
                "DMD in general needs more modes than POD for one accuracy",
                $"a Frobenius error of {Accuracy:0e0} takes {ofPod} modes of POD and {ofTu} of Tu's DMD.{optimised}"
            );
        }

        ReducedResult pod = Pod.Runs[^1],
            tu = Tu.Runs[^1];
        yield return Claim(
            tu.Speedup > pod.Speedup,
            "DMD's speed-ups are much higher than POD's",
            $"the largest model of Tu's DMD gives one price {tu.Speedup / pod.Speedup:G2} times as fast as POD's, and the "
                + $"whole field {pod.OnlineFieldSeconds / tu.OnlineFieldSeconds:G2} times. Neither figure counts the snapshots."
        );
    }

    private static string Claim(bool holds, string claim, string finding) =>
        $"{(holds ? "Agrees" : "Differs")}. The paper says that {claim}. Here {finding}";

    private int? FewestModes(MethodResult method) =>
        method.Runs.FirstOrDefault(run => run.RelativeFrobeniusError <= Accuracy)?.Modes;

    private string SpeedupsRise()
    {
        static string Span(MethodResult method) =>
            $"from {method.Runs[0].Speedup:N0} at {method.Runs[0].Modes} "
            + $"to {method.Runs[^1].Speedup:N0} at {method.Runs[^1].Modes} modes";
        return Claim(
            Tu.Runs[^1].Speedup > Tu.Runs[0].Speedup,
            "speed-ups rise with the number of modes, and faster for DMD",
            $"Tu's DMD goes {Span(Tu)}, and POD {Span(Pod)}. Each further mode adds online work, so speed-ups are bound to fall."
        );
    }

    private string PodIsMonotone()
    {
        // Errors near the rounding error go up and down in any method.
        int rises = Pod.Runs.Zip(Pod.Runs.Skip(1))
            .Count(pair => pair.Second.RelativePriceError > Math.Max(pair.First.RelativePriceError, 1e-10));
        return Claim(
            rises == 0,
            "POD's errors fall monotonically with the modes",
            $"its price error rises at {rises} of {Pod.Runs.Count - 1} steps in size. An error at one point can cross zero."
        );
    }
}
