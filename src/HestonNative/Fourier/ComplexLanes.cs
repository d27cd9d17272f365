using System.Numerics;
using System.Runtime.CompilerServices;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace HestonNative.Fourier;

/// <summary>One complex number in each lane of a vector.</summary>
internal readonly struct ComplexLanes(Vector<double> re, Vector<double> im)
{
    public readonly Vector<double> Re = re,
        Im = im;

    public Vector<double> SquaredMagnitude => Re * Re + Im * Im;

    [MethodImpl(AggressiveInlining)]
    public static ComplexLanes operator +(ComplexLanes a, ComplexLanes b) => new(a.Re + b.Re, a.Im + b.Im);

    [MethodImpl(AggressiveInlining)]
    public static ComplexLanes operator -(ComplexLanes a, ComplexLanes b) => new(a.Re - b.Re, a.Im - b.Im);

    [MethodImpl(AggressiveInlining)]
    public static ComplexLanes operator +(double a, ComplexLanes b) => new(new Vector<double>(a) + b.Re, b.Im);

    [MethodImpl(AggressiveInlining)]
    public static ComplexLanes operator -(double a, ComplexLanes b) => new(new Vector<double>(a) - b.Re, -b.Im);

    [MethodImpl(AggressiveInlining)]
    public static ComplexLanes operator *(ComplexLanes a, ComplexLanes b) =>
        new(a.Re * b.Re - a.Im * b.Im, a.Re * b.Im + a.Im * b.Re);

    [MethodImpl(AggressiveInlining)]
    public static ComplexLanes operator *(double a, ComplexLanes b) => new(a * b.Re, a * b.Im);

    [MethodImpl(AggressiveInlining)]
    public static ComplexLanes operator *(Vector<double> a, ComplexLanes b) => new(a * b.Re, a * b.Im);

    [MethodImpl(AggressiveInlining)]
    public static ComplexLanes Select(Vector<long> condition, ComplexLanes chosen, ComplexLanes otherwise) =>
        new(
            Vector.ConditionalSelect(condition, chosen.Re, otherwise.Re),
            Vector.ConditionalSelect(condition, chosen.Im, otherwise.Im)
        );

    [MethodImpl(AggressiveInlining)]
    public ComplexLanes Inverse() => Vector<double>.One / SquaredMagnitude * new ComplexLanes(Re, -Im);

    /// <summary>The principal root, for a number with a positive real part.</summary>
    [MethodImpl(AggressiveInlining)]
    public ComplexLanes Sqrt()
    {
        Vector<double> real = Vector.SquareRoot(0.5 * (Vector.SquareRoot(SquaredMagnitude) + Re));
        return new(real, 0.5 * Im / real);
    }

    [MethodImpl(NoInlining)]
    public ComplexLanes Exp()
    {
        // Vector.Exp drops to scalar code where the result would underflow.
        Vector<double> size = Vector.Exp(Vector.MaxNative(Re, new Vector<double>(-300)));
        (Vector<double> sin, Vector<double> cos) = Vector.SinCos(Im);
        return new(size * cos, size * sin);
    }

    [MethodImpl(NoInlining)]
    public ComplexLanes Log()
    {
        Span<double> angles = stackalloc double[Vector<double>.Count];
        for (int i = 0; i < angles.Length; i++)
        {
            angles[i] = Math.Atan2(Im[i], Re[i]);
        }

        return new(0.5 * Vector.Log(SquaredMagnitude), new Vector<double>(angles));
    }
}
