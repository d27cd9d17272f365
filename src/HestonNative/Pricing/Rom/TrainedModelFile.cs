using System.Numerics;
using System.Runtime.InteropServices;
using HestonNative.Discretization;
using HestonNative.Numerics.Dense;
using HestonNative.TimeStepping;

namespace HestonNative.Pricing.Rom;

/// <summary>The trained model's file; docs/formats.md gives the layout. The meaning of every stored number is part of the version.</summary>
internal static class TrainedModelFile
{
    private const int MostBytes = 1 << 30;

    private const int Version = 1,
        HeaderLength = 20,
        Leaf = -1,
        MostDepth = 64;

    private static ReadOnlySpan<byte> Magic => "HESTONRM"u8;

    public static void Write(TrainedModel model, Stream stream)
    {
        using var payload = new MemoryStream();
        using var writer = new BinaryWriter(payload);
        writer.Write((int)model.Type);
        writer.Write((int)model.Exercise);
        WriteArray<double>(
            writer,
            [model.Tolerance, model.MeasuredError, .. model.Box.Ranges.SelectMany(range => new[] { range.Low, range.High })]
        );
        WriteRegion(writer, model.Root);

        ReadOnlySpan<byte> bytes = payload.GetBuffer().AsSpan(0, (int)payload.Length);
        using var file = new BinaryWriter(stream, System.Text.Encoding.UTF8, leaveOpen: true);
        file.Write(Magic);
        file.Write(Version);
        file.Write(bytes.Length);
        file.Write(Checksum(bytes));
        file.Write(bytes);
    }

    public static TrainedModel Read(Stream stream)
    {
        Span<byte> header = stackalloc byte[HeaderLength];
        int found = stream.ReadAtLeast(header, HeaderLength, throwOnEndOfStream: false);
        if (found == 0 || !Magic.StartsWith(header[..Math.Min(found, Magic.Length)]))
        {
            throw Refusal("it is not a trained model; heston train makes one");
        }

        ReadOnlySpan<uint> fields = MemoryMarshal.Cast<byte, uint>(header[Magic.Length..]);
        if (found == HeaderLength && fields[0] > Version)
        {
            throw Refusal(
                $"its format version is {fields[0]}, newer than the version {Version} that this release reads; use a newer release"
            );
        }

        byte[] payload = new byte[fields[1] <= MostBytes ? fields[1] : throw Corrupt()];
        if (found < HeaderLength || stream.ReadAtLeast(payload, payload.Length, throwOnEndOfStream: false) < payload.Length)
        {
            throw Refusal("it is cut off; copy or train it again");
        }

        try
        {
            using var reader = new BinaryReader(new MemoryStream(payload));
            return fields[0] == Version && Checksum(payload) == fields[2] && stream.ReadByte() < 0
                ? ReadModel(reader)
                : throw Corrupt();
        }
        catch (EndOfStreamException)
        {
            throw Corrupt();
        }
    }

    private static InvalidInputException Refusal(string reason) => new("rom", reason);

    private static InvalidInputException Corrupt() =>
        Refusal("it is corrupt: its checksum or contents are wrong; copy or train it again");

    /// <summary>CRC-32C.</summary>
    private static uint Checksum(ReadOnlySpan<byte> bytes)
    {
        uint crc = uint.MaxValue;
        foreach (uint word in MemoryMarshal.Cast<byte, uint>(bytes))
        {
            crc = BitOperations.Crc32C(crc, word);
        }

        return ~crc;
    }

    private static void WriteArray<T>(BinaryWriter writer, T[] values)
        where T : struct
    {
        writer.Write(values.Length);
        writer.Write(MemoryMarshal.AsBytes(values.AsSpan()));
    }

    private static void WriteRegion(BinaryWriter writer, Region region)
    {
        writer.Write(region.Split?.Feature ?? Leaf);
        if (region.Split is { } split)
        {
            writer.Write(split.Threshold);
            WriteRegion(writer, split.Below);
            WriteRegion(writer, split.Above);
            return;
        }

        LocalModel model = region.Model!;
        foreach (int value in (int[])[model.Modes, model.Steps, model.Window.Degree, model.Window.Grid.Rising ? 1 : 0])
        {
            writer.Write(value);
        }

        foreach (
            double[] values in (double[][])
                [
                    [region.Error, model.Window.Power],
                    model.Window.Grid.V,
                    model.Window.Grid.X,
                    model.Deviations,
                    model.Patches.Centres,
                    model.Operators.Values,
                    model.Loads.Values,
                    model.Patches.Means.Values,
                    model.Patches.Lifts.Values,
                ]
        )
        {
            WriteArray<double>(writer, values);
        }

        WriteArray<float>(writer, Array.ConvertAll(model.Readout, value => (float)value));
    }

    private static int ReadInteger(BinaryReader reader, int least, int most) =>
        reader.ReadInt32() is var value && value >= least && value <= most ? value : throw Corrupt();

    private static double[] ReadArray(BinaryReader reader, int least, int most) => ReadArray<double>(reader, least, most);

    private static T[] ReadArray<T>(BinaryReader reader, int least, int most)
        where T : struct, INumberBase<T>
    {
        var values = new T[ReadInteger(reader, least, (int)Math.Min(most, reader.BaseStream.Length / sizeof(float)))];
        reader.BaseStream.ReadExactly(MemoryMarshal.AsBytes(values.AsSpan()));
        return Array.TrueForAll(values, T.IsFinite) ? values : throw Corrupt();
    }

    private static DenseMatrix ReadMatrix(BinaryReader reader, int rows, int columns) =>
        new(rows, columns, ReadArray(reader, rows * columns, rows * columns));

    private static TrainedModel ReadModel(BinaryReader reader)
    {
        (var type, var exercise) = ((OptionType)ReadInteger(reader, 0, 1), (ExerciseStyle)ReadInteger(reader, 0, 1));
        double[] numbers = ReadMatrix(reader, 2, 1 + ParameterBox.Count).Values;
        ParameterBox box = ParameterBox.From([.. numbers.Chunk(2).Skip(1).Select(ends => new ParameterRange(ends[0], ends[1]))]);
        return new TrainedModel(type, exercise, box, new Accuracy(numbers[0]).Tolerance, numbers[1], ReadRegion(reader, 0));
    }

    private static Region ReadRegion(BinaryReader reader, int depth)
    {
        if (ReadInteger(reader, Leaf, depth < MostDepth ? ScaledProblem.FeatureCount - 1 : Leaf) is var feature and not Leaf)
        {
            return new Region
            {
                Split = (feature, reader.ReadDouble(), ReadRegion(reader, depth + 1), ReadRegion(reader, depth + 1)),
            };
        }

        (int modes, int steps) = (ReadInteger(reader, 1, OnlineSolver.MostModes), ReadInteger(reader, 2, 10_000));
        (int degree, bool rising) = (ReadInteger(reader, 1, DgSpace.HighestDegree), ReadInteger(reader, 0, 1) == 1);
        (double[] scalars, double[] rows, double[] columns) = (
            ReadArray(reader, 2, 2),
            ReadArray(reader, 2, 200),
            ReadArray(reader, 2, 500)
        );
        (double[] deviations, double[] centres) = (ReadArray(reader, 1, 16), ReadArray(reader, 0, OnlineSolver.MostPatches));
        static bool Ascends(double[] lines) => lines.Zip(lines.Skip(1)).All(pair => pair.First < pair.Second);
        if (
            scalars[1] is <= -1 or > 0
            || rows[0] < 0
            || !Ascends(rows)
            || !Ascends(columns)
            || centres.Length != Multiplier.Padded(centres.Length)
        )
        {
            throw Corrupt();
        }

        var window = new DgSpace(new TensorGrid(rows, columns, rising), degree, scalars[1]);
        (DenseMatrix operators, DenseMatrix loads) = (
            ReadMatrix(reader, modes * modes, 1 + Coefficients.Count),
            ReadMatrix(reader, modes, 2 + deviations.Length)
        );
        var patches = new ExercisePatches(
            centres,
            ReadMatrix(reader, centres.Length, modes),
            ReadMatrix(reader, modes, centres.Length)
        );
        double[] readout = Array.ConvertAll(ReadArray<float>(reader, window.Size * modes, window.Size * modes), value =>
            (double)value
        );
        return new Region
        {
            Error = scalars[0],
            Model = new LocalModel(window, steps, operators, deviations, loads, patches, readout),
        };
    }
}
