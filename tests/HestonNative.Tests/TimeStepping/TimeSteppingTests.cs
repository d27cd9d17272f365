using HestonNative.TimeStepping;

namespace HestonNative.Tests.TimeStepping;

public class TimeSteppingTests
{
    private const int Length = 64;

    [Theory]
    [InlineData(1e-4)]
    [InlineData(1e-10)]
    public void Arnoldi_integrates_slow_and_stiff_modes_to_its_tolerance(double tolerance)
    {
        double[] rates = [.. Enumerable.Range(0, Length).Select(i => Math.Pow(1.35, i) - 1.1)],
            start = new Random(3).RandomValues(Length),
            state = new double[Length],
            slope = new double[Length];
        var krylov = new KrylovIntegrator();
        krylov.Begin(start, 0.07);
        Assert.InRange(krylov.Converge(new Decay(rates, 0.07), (0.5, 1), tolerance, 4, CancellationToken.None), 0, tolerance);
        IEnumerable<double> Exact(double time) => start.Zip(rates, (u, rate) => u * Math.Exp(-rate * time));

        krylov.MoveTo(0.5);
        krylov.State(state);
        Support.AssertClose(Exact(0.5), state, tolerance);
        krylov.MoveOn();
        krylov.State(state);
        krylov.Rate(slope);
        Support.AssertClose(Exact(1), state, tolerance);
        Support.AssertClose(Exact(1).Zip(rates, (u, rate) => -rate * u), slope, 30 * tolerance);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(3)]
    public void Arnoldi_stops_once_its_space_holds_the_solution(double value)
    {
        double[] state = [.. Enumerable.Repeat(value, Length)];
        var krylov = new KrylovIntegrator();
        krylov.Begin(state, 0.1);
        Assert.InRange(
            krylov.Converge(new Decay([.. Enumerable.Repeat(2.0, Length)], 0.1), (1, 1), 1e-12, 6, CancellationToken.None),
            0,
            1e-12
        );
        krylov.MoveTo(1);
        krylov.State(state);
        Assert.All(state, entry => Assert.Equal(value * Math.Exp(-2), entry, 1e-9));
    }

    [Fact]
    public void The_steps_under_an_obstacle_have_order_two()
    {
        // u₀ rests on an obstacle of 1, from which it would decay at the rate 1. It feeds u₁′ = 2 (u₀ − u₁), which starts at 0.
        static double Error(int steps)
        {
            (var marcher, double[] free) = (new ObstacleMarcher(), new double[8]);
            var lu = new Feeding(ObstacleMarcher.ImplicitWeight(1.0 / steps));
            marcher.Begin(free.Length, 1.0 / steps);
            marcher.Obstacle[0] = marcher.Decay[0] = 1;
            for (int step = 1; step <= steps; step++)
            {
                free[0] = Math.Exp(-(double)step / steps);
                free[1] = 2 * (free[0] - free[0] * free[0]);
                marcher.Step(lu, free, new(Lead: 1, Headroom: 1.5, Relaxation: 1.5));
            }

            marcher.AddPremium(free);
            Assert.Equal(1, free[0], 1e-12);
            return Math.Abs(free[1] - (1 - Math.Exp(-2)));
        }

        Assert.Equal(2, Math.Log2(Error(80) / Error(160)), 0.1);
        Assert.InRange(Error(160), 0, 2e-5);
    }

    /// <summary>Solves with I + h A for that pair of equations.</summary>
    private sealed class Feeding(double h) : IRepeatedSolve
    {
        public void Expect(ReadOnlySpan<double> last, ReadOnlySpan<double> before) { }

        public void SolveNext(Span<double> vector)
        {
            vector[0] /= 1 + h;
            vector[1] = (vector[1] + 2 * h * vector[0]) / (1 + 2 * h);
        }
    }

    private sealed class Decay(double[] rates, double shift) : IImplicitStep
    {
        public double Shift => shift;

        public void Apply(Span<double> vector)
        {
            for (int i = 0; i < vector.Length; i++)
            {
                vector[i] /= 1 + shift * rates[i];
            }
        }
    }
}
