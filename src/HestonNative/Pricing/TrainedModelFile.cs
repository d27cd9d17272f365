using System.Numerics;
using System.Runtime.InteropServices;
using HestonNative.Rom;
using HestonNative.Rom.Version1;

namespace HestonNative.Pricing;

/// <summary>The trained model's file. A change to the features, the error's signs or the online scheme needs a new version.</summary>
/// <remarks>
/// It is little-endian. An integer has 32 bits, an array is its length and then its doubles, and matrices are column-major.
/// The header is the 8 bytes HESTONRM, the version, the payload's length in bytes (up to 1 GB), and the payload's CRC-32C.
/// The payload is the type (0 call, 1 put); the exercise (0 European, 1 American); an array of the tolerance, the measured error
/// and the ends of the box's ranges; in version 2, the answered share as a double and the boundary model; and the root region.
/// The boundary model is 0 if there is none; or 1, and arrays of its features' centres, their scales and the network's weights.
/// A split region is the index of a feature, the threshold as a double, the region below it, and the region above.
/// A leaf is −1, and then what <see cref="ProjectedModel"/> or, in version 1, <see cref="TriangleModel"/> reads.
/// </remarks>
internal static class TrainedModelFile
{
    private const int MostBytes = 1 << 30;

    private const int Version = 2,
        HeaderLength = 20,
        Leaf = -1,
        MostDepth = 64;

    private static ReadOnlySpan<byte> Magic => "HESTONRM"u8;

    /// <summary>A model that was read is written as it came, in its own version.</summary>
    public static void Write(TrainedModel model, Stream stream)
    {
        (int version, byte[] payload) = model.Stored ?? (Version, Payload(model));
        using var file = new BinaryWriter(stream, System.Text.Encoding.UTF8, leaveOpen: true);
        file.Write(Magic);
        file.Write(version);
        file.Write(payload.Length);
        file.Write(Checksum(payload));
        file.Write(payload);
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

        byte[] payload = new byte[fields[1] <= MostBytes ? fields[1] : throw PayloadReader.Corrupt()];
        if (found < HeaderLength || stream.ReadAtLeast(payload, payload.Length, throwOnEndOfStream: false) < payload.Length)
        {
            throw Refusal("it is cut off; copy or train it again");
        }

        PayloadReader.Expect(fields[0] > 0 && Checksum(payload) == fields[2] && stream.ReadByte() < 0);
        return ReadModel((int)fields[0], payload);
    }

    private static InvalidInputException Refusal(string reason) => new("rom", reason);

    /// <summary>CRC-32C.</summary>
    public static uint Checksum(ReadOnlySpan<byte> bytes)
    {
        uint crc = uint.MaxValue;
        foreach (uint word in MemoryMarshal.Cast<byte, uint>(bytes))
        {
            crc = BitOperations.Crc32C(crc, word);
        }

        return ~crc;
    }

    private static byte[] Payload(TrainedModel model)
    {
        using var payload = new MemoryStream();
        using var writer = new BinaryWriter(payload);
        writer.Write((int)model.Type);
        writer.Write((int)model.Exercise);
        PayloadWriter.WriteArray<double>(
            writer,
            [model.Tolerance, model.MeasuredError, .. model.Box.Ranges.SelectMany(range => new[] { range.Low, range.High })]
        );
        writer.Write(model.AnsweredShare);
        BoundaryModel.Write(((ProjectedModel)model.Root.Leaves.First().Model!).Boundary, writer);
        WriteRegion(writer, model.Root);
        return payload.ToArray();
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

        ((ProjectedModel)region.Model!).Write(writer);
    }

    private static TrainedModel ReadModel(int version, byte[] payload)
    {
        var reader = new PayloadReader(payload);
        (var type, var exercise) = ((OptionType)reader.Integer(0, 1), (ExerciseStyle)reader.Integer(0, 1));
        double[] numbers = reader.Array<double>(2 + 2 * ParameterBox.Count, 2 + 2 * ParameterBox.Count);
        ParameterBox box = ParameterBox.From([.. numbers.Chunk(2).Skip(1).Select(ends => new ParameterRange(ends[0], ends[1]))]);
        double share = version == 1 ? 0 : reader.Number();
        BoundaryModel? boundary = version == 1 ? null : BoundaryModel.Read(reader);
        Region root = ReadRegion(reader, version == 1 ? TriangleModel.Read : leaf => ProjectedModel.Read(leaf, boundary), 0);
        return new TrainedModel(type, exercise, box, new Accuracy(numbers[0]).Tolerance, root)
        {
            MeasuredError = numbers[1],
            AnsweredShare =
                version == 1 ? root.Leaves.Average(leaf => ((TriangleModel)leaf.Model!).Error <= numbers[0] ? 1 : 0) : share,
            Stored = (version, payload),
        };
    }

    private static Region ReadRegion(PayloadReader reader, Func<PayloadReader, IReducedModel> readLeaf, int depth)
    {
        if (reader.Integer(Leaf, depth < MostDepth ? ScaledProblem.FeatureCount - 1 : Leaf) is var feature and not Leaf)
        {
            return new Region
            {
                Split = (
                    feature,
                    reader.Number(),
                    ReadRegion(reader, readLeaf, depth + 1),
                    ReadRegion(reader, readLeaf, depth + 1)
                ),
            };
        }

        return new Region { Model = readLeaf(reader) };
    }
}
