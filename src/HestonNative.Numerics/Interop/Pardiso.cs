using System.Runtime.InteropServices;
using unsafe Routine = delegate* unmanaged<
    nint, int*, int*, int*, int*, int*, double*, int*, int*, int*, int*, int*, int*, double*, double*, int*, void>;

namespace HestonNative.Numerics.Interop;

/// <summary>One factorisation by MKL's PARDISO. Matrices are zero-based compressed rows, and must stay unchanged while it is used.</summary>
internal sealed unsafe class Pardiso : SafeHandle
{
    private const int Slots = 64,
        Unsymmetric = 11;

    private const int AnalyseAndFactor = 12,
        Substitute = 33,
        Free = -1;

    // Places in the settings, counted from 0.
    private const int Refinement = 7,
        Scaling = 10,
        Transposition = 11,
        Matching = 12,
        FactorEntries = 17,
        ZeroBased = 34;

    private readonly int[] _settings = new int[Slots],
        _starts,
        _indices;
    private readonly double[] _values;
    private readonly BlasThreads _threads = new(Mkl.Library!);
    private readonly Routine _routine = (Routine)Mkl.Library!.Export("pardiso");

    /// <summary>Factors a matrix. Without <paramref name="matches"/>, large entries are not first moved onto the diagonal.</summary>
    public Pardiso(int[] starts, int[] indices, double[] values, bool matches)
        : base(0, ownsHandle: true)
    {
        (_starts, _indices, _values) = (starts, indices, values);
        SetHandle((nint)NativeMemory.AllocZeroed(Slots, (nuint)sizeof(nint)));
        int type = Unsymmetric;
        fixed (int* settings = _settings)
        {
            ((delegate* unmanaged<nint, int*, int*, void>)Mkl.Library!.Export("pardisoinit"))(handle, &type, settings);
        }

        (_settings[Refinement], _settings[ZeroBased], _settings[FactorEntries]) = (0, 1, -1);
        _settings[Scaling] = _settings[Matching] = matches ? 1 : 0;
        Check(Call(AnalyseAndFactor, [], []));
    }

    public override bool IsInvalid => handle == 0;

    public long Entries => _settings[FactorEntries];

    public void Solve(ReadOnlySpan<double> b, Span<double> x, bool transposed)
    {
        _settings[Transposition] = transposed ? 2 : 0;
        Check(Call(Substitute, b, x));
    }

    protected override bool ReleaseHandle()
    {
        int status = Call(Free, [], []);
        NativeMemory.Free((void*)handle);
        return status == 0;
    }

    private static void Check(int status)
    {
        if (status != 0)
        {
            throw status switch
            {
                -4 or -7 => new ArithmeticException("the matrix is singular or not finite"),
                -2 or -8 or -9 => new InsufficientMemoryException("PARDISO ran out of memory"),
                _ => new InvalidOperationException($"PARDISO failed with status {status}"),
            };
        }
    }

    private int Call(int phase, ReadOnlySpan<double> b, Span<double> x)
    {
        (int one, int silent, int type, int size, int status) = (1, 0, Unsymmetric, _starts.Length - 1, 0);
        using BlasThreads.Hold held = _threads.HoldToOne();
        fixed (double* values = _values, pb = b, px = x)
        fixed (int* starts = _starts, indices = _indices, settings = _settings)
        {
            _routine(
                handle, &one, &one, &type, &phase, &size, values, starts, indices, null, &one, settings, &silent, pb, px, &status
            );
        }

        return status;
    }
}
