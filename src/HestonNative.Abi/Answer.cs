using System.Runtime.InteropServices;
using System.Text.Json.Nodes;

namespace HestonNative.Abi;

/// <summary>What a call returns, as numbered in heston.h.</summary>
internal enum Outcome
{
    Done,
    BadInput,
    Stopped,
    NoMemory,
    Failed,
}

/// <summary>What a call gives back: a matrix that is stored column after column, a JSON text and a new object.</summary>
internal readonly record struct Reply(double[]? Numbers = null, int Columns = 0, JsonNode? Text = null, object? Made = null)
{
    public static Reply Table<T>(IReadOnlyList<T> rows, params Func<T, double>[] columns) =>
        new([.. columns.SelectMany(rows.Select)], columns.Length);

    public static Reply Vectors(double[][] columns) => new([.. columns.SelectMany(column => column)], columns.Length);
}

/// <summary>heston_answer.</summary>
[StructLayout(LayoutKind.Sequential)]
internal unsafe struct Answer
{
    private double* _numbers;
    private long _rows,
        _columns;
    private nint _text,
        _object;

    public void Take(Reply reply)
    {
        if (reply.Numbers is { } numbers)
        {
            _numbers = (double*)NativeMemory.Alloc((nuint)numbers.Length, sizeof(double));
            numbers.CopyTo(new Span<double>(_numbers, numbers.Length));
            (_rows, _columns) = (numbers.Length / Math.Max(reply.Columns, 1), reply.Columns);
        }

        _text = Marshal.StringToCoTaskMemUTF8(reply.Text?.ToJsonString());
        _object = reply.Made is null ? 0 : GCHandle.ToIntPtr(GCHandle.Alloc(reply.Made));
    }

    public void Fail(string message)
    {
        Free();
        try
        {
            _text = Marshal.StringToCoTaskMemUTF8(message);
        }
        catch (OutOfMemoryException)
        {
            // The outcome alone must tell.
        }
    }

    public void Free()
    {
        NativeMemory.Free(_numbers);
        Marshal.FreeCoTaskMem(_text);
        this = new Answer { _object = _object };
    }
}
