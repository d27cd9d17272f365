using System.Reflection;
using HestonNative.Pde;

namespace HestonNative.Benchmarks.Tuner;

/// <summary>Some of the positive constants of a record, as a vector of their logarithms.</summary>
/// <param name="copy">Makes a copy of the record as it is now.</param>
/// <param name="isFitted">Chooses the constants by name.</param>
/// <param name="limits">The ranges that some of them must stay in.</param>
internal sealed class Constants<T>(
    Func<T> copy,
    Predicate<string> isFitted,
    Dictionary<string, (double Least, double Most)> limits
)
    where T : class
{
    private readonly PropertyInfo[] _fitted = Array.FindAll(All, constant => isFitted(constant.Name));

    private static PropertyInfo[] All =>
        Array.FindAll(
            typeof(T).GetProperties(BindingFlags.Public | BindingFlags.Instance),
            one => one.PropertyType == typeof(double)
        );

    /// <summary>The source of the fitted records. A family after the first lists only what differs from that one's.</summary>
    public static string Source(Func<Family, T> valuesOf)
    {
        static string Line(PropertyInfo constant, T values) =>
            FormattableString.Invariant($"            {constant.Name} = {constant.GetValue(values):G3},\n");
        Family first = Enum.GetValues<Family>()[0];
        string Declaration(Family family) =>
            $"\n    public static {typeof(T).Name} {family} {{ get; }} =\n        {(family == first ? "new()" : $"{first} with")}\n"
            + $"        {{\n            Family = Family.{family},\n"
            + string.Concat(
                All.Where(constant => family == first || Line(constant, valuesOf(family)) != Line(constant, valuesOf(first)))
                    .Select(constant => Line(constant, valuesOf(family)))
            )
            + "        };\n";
        return $"// Written by \"build.sh bench tune\".\nnamespace HestonNative.Pde;\n\ninternal sealed partial record {typeof(T).Name}\n{{"
            + $"{string.Concat(Enum.GetValues<Family>().Select(Declaration))}}}\n";
    }

    public double[] Logarithms() => Array.ConvertAll(_fitted, constant => Math.Log((double)constant.GetValue(copy())!));

    public double Clamp(int index, double logarithm)
    {
        (double least, double most) = limits.GetValueOrDefault(_fitted[index].Name, (1e-6, 1e3));
        return Math.Clamp(logarithm, Math.Log(least), Math.Log(most));
    }

    public T With(IEnumerable<double> logarithms)
    {
        T values = copy();
        foreach ((PropertyInfo constant, double logarithm) in _fitted.Zip(logarithms))
        {
            constant.SetValue(values, Math.Exp(logarithm));
        }

        return values;
    }
}
