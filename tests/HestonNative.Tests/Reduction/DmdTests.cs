using System.Numerics;

namespace HestonNative.Tests.Reduction;

public class DmdTests
{
    private const double Step = 0.1,
        Start = 2;

    private static readonly Complex[] Rates = [new(-0.3, 4), new(0.2, 1.5), new(-1, 0)];
    private static readonly double[][] Shapes = [.. Enumerable.Range(0, 6).Select(j => new Random(j).RandomValues(30))];
    private static readonly double[][] Snapshots = [.. Enumerable.Range(0, 25).Select(k => State(Start + k * Step))];

    [SkippableTheory]
    [MemberData(nameof(Support.DenseBackends), MemberType = typeof(Support))]
    public void A_linear_system_is_recovered_between_and_past_the_snapshots(string backend)
    {
        Support.Dense(backend);
        foreach (
            (DmdVariant variant, DmdAmplitudes amplitudes) in Enum.GetValues<DmdVariant>()
                .SelectMany(a => Enum.GetValues<DmdAmplitudes>().Select(b => (a, b)))
        )
        {
            Dmd dmd = Dmd.Compute(
                Snapshots,
                Step,
                new DmdOptions
                {
                    Variant = variant,
                    Amplitudes = amplitudes,
                    StartTime = Start,
                    Lapack = backend,
                    Modes = 9,
                }
            );
            Assert.Equal(5, dmd.Modes);
            Assert.All(Rates.Concat(Rates.Select(Complex.Conjugate)), rate =>
                Assert.Contains(dmd.Eigenvalues, value => (value - Complex.Exp(rate * Step)).Magnitude < 1e-9)
            );
            Assert.Equal(2, dmd.GrowingModes);
            Assert.Collection(
                dmd.Warnings,
                rank => Assert.Contains("numerical rank is 5", rank),
                growth => Assert.Contains("2 of 5 modes grow", growth)
            );
            foreach (double time in new[] { Start, 2.937, 9.5 })
            {
                Support.AssertClose(State(time), dmd.StateAt(time), 1e-7);
                Assert.Equal(State(time).Zip(Shapes[0], (a, b) => a * b).Sum(), dmd.Observe(Shapes[0]).At(time), 1e-7);
            }
        }
    }

    [Fact]
    public void Modes_times_amplitudes_add_up_to_the_first_snapshot()
    {
        Dmd dmd = Dmd.Compute(Snapshots, Step);
        Complex[][] modes = [.. Enumerable.Range(0, dmd.Modes).Select(dmd.Mode)];
        Assert.All(modes, mode => Assert.Equal(1, mode.Sum(z => z.Magnitude * z.Magnitude), 1e-12));
        Support.AssertClose(
            Snapshots[0],
            Snapshots[0].Select((_, i) => modes.Zip(dmd.Amplitudes, (mode, amplitude) => (mode[i] * amplitude).Real).Sum()),
            1e-10
        );
    }

    [Fact]
    public void Optimal_amplitudes_fit_a_truncated_history_better_than_the_first_snapshots()
    {
        double Misfit(DmdAmplitudes amplitudes) =>
            Dmd.Compute(Snapshots, Step, new DmdOptions { Modes = 3, Amplitudes = amplitudes }) is var dmd
                ? Snapshots.Select((snapshot, k) => snapshot.Zip(dmd.StateAt(k * Step), (a, b) => (a - b) * (a - b)).Sum()).Sum()
                : 0;
        Assert.True(Misfit(DmdAmplitudes.Optimal) < 0.95 * Misfit(DmdAmplitudes.FirstSnapshot));
    }

    /// <summary>
    /// Noise biases the eigenvalues of a DMD that pairs each snapshot with the next, and not those of a fit to all.
    /// </summary>
    [SkippableTheory]
    [MemberData(nameof(Support.DenseBackends), MemberType = typeof(Support))]
    public void Optimised_dmd_finds_the_rates_under_noise(string backend)
    {
        Support.Dense(backend);
        var random = new Random(3);
        double[][] noisy =
        [
            .. Enumerable.Range(0, 60).Select(k => State(k * Step).Zip(random.RandomValues(30), (u, e) => u + 0.2 * e).ToArray()),
        ];
        Dmd Fit(DmdVariant variant, bool stable = false) =>
            Dmd.Compute(noisy, Step, new() { Variant = variant, Modes = 5, Stable = stable, Lapack = backend });
        static double Miss(Dmd dmd) => Rates.Max(rate => dmd.Rates.Min(found => (found - rate).Magnitude));

        Assert.InRange(Miss(Fit(DmdVariant.Optimised)), 0, Math.Min(0.1, Miss(Fit(DmdVariant.Exact)) / 3));
        Assert.True(Fit(DmdVariant.Optimised).Residual < Fit(DmdVariant.Exact).Residual);
        Assert.Equal(0, Fit(DmdVariant.Optimised, stable: true).GrowingModes);
    }

    [Fact]
    public void Growth_that_cannot_matter_gets_no_warning()
    {
        Dmd dmd = Dmd.Compute([.. Enumerable.Range(0, 50).Select(k => new[] { Math.Pow(1.000002, k), Math.Pow(0.9, k) })], 1);
        Assert.Equal(1, dmd.GrowingModes);
        Assert.Empty(dmd.Warnings);
    }

    [Fact]
    public void An_overflow_is_an_error_and_not_infinity() =>
        Assert.Equal("time", Assert.Throws<InvalidInputException>(() => Dmd.Compute(Snapshots, Step).StateAt(1e6)).Field);

    [Fact]
    public void A_standing_wave_is_reported_as_missed_and_is_found_with_a_delay()
    {
        double[][] wave = [.. Enumerable.Range(0, 60).Select(k => new[] { 2 * Math.Cos(0.3 * k), -Math.Cos(0.3 * k) })];
        Dmd plain = Dmd.Compute(wave, 1),
            delayed = Dmd.Compute(wave, 1, new() { Delays = 1 });

        double missed = wave.Select((state, k) => Math.Pow(state[0] - plain.StateAt(k)[0], 2)).Sum();
        Assert.Equal(Math.Sqrt(missed / wave.Sum(state => state[0] * state[0])), plain.Residual, 1e-12);
        Assert.Contains("standing wave", Assert.Single(plain.Warnings));
        Assert.Empty(delayed.Warnings);
        Assert.InRange(delayed.Residual, 0, 1e-12);
        Assert.Equal(2 * Math.Cos(0.3 * 100.5), delayed.Observe([1, 0]).At(100.5), 1e-10);
        Assert.Equal(1, delayed.Mode(0).Sum(z => z.Magnitude * z.Magnitude), 1e-12);
        Assert.Equal(Math.Sqrt(5) / 2, delayed.Amplitudes[0].Magnitude, 1e-12);
        Assert.Equal("delays", Assert.Throws<InvalidInputException>(() => Dmd.Compute(wave, 1, new() { Delays = 59 })).Field);
    }

    [Fact]
    public void A_stable_fit_keeps_the_frequencies_and_stays_bounded()
    {
        Dmd dmd = Dmd.Compute(Snapshots, Step, new() { Stable = true });

        Assert.Equal(0, dmd.GrowingModes);
        Assert.Contains(dmd.Rates, rate => (rate - new Complex(0, 1.5)).Magnitude < 1e-8);
        Assert.Contains(dmd.Rates, rate => (rate - Rates[0]).Magnitude < 1e-8);
        Assert.InRange(dmd.StateAt(1e6).Max(Math.Abs), 0.01, 3);
        Assert.InRange(dmd.Residual, 0.01, 0.3);
    }

    private static double[] State(double time) =>
        [
            .. Enumerable
                .Range(0, 30)
                .Select(i =>
                    Rates
                        .Select(
                            (rate, j) => (new Complex(Shapes[2 * j][i], Shapes[2 * j + 1][i]) * Complex.Exp(rate * time)).Real
                        )
                        .Sum()
                ),
        ];
}
