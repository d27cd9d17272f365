using System.Runtime.CompilerServices;
using NodaTime;

namespace HestonNative.Data;

/// <summary>Time zones by their names.</summary>
internal static class Zones
{
    // Hours ahead of UTC. Names that mean several zones, such as CST and IST, are not here.
    private static readonly (double Hours, string Names)[] Fixed =
    [
        (0, "Z UTC GMT WET"),
        (1, "BST CET WEST MEZ"),
        (2, "CEST EET MESZ"),
        (3, "EEST"),
        (8, "HKT SGT"),
        (9, "JST KST"),
        (10, "AEST"),
        (11, "AEDT"),
        (-4, "EDT"),
        (-5, "EST CDT"),
        (-6, "MDT"),
        (-7, "MST PDT"),
        (-8, "PST"),
    ];

    private static readonly Dictionary<string, double> ByName = Fixed
        .SelectMany(zone => zone.Names.Split(' '), (zone, name) => (name, zone.Hours))
        .ToDictionary(StringComparer.OrdinalIgnoreCase);

    /// <summary>Hours ahead of UTC at a local time; null if the name does not say.</summary>
    public static double? OffsetOf(string zone, DateTime local) =>
        ByName.TryGetValue(zone, out double hours) ? hours
        : zone.Contains('/') ? OfPlace(zone, local)
        : zone.Equals("ET", StringComparison.OrdinalIgnoreCase) ? OfPlace("America/New_York", local)
        : null;

    /// <summary>A time in UTC as the clocks of a place, or of an offset such as +01:00, show it; null if the name is neither.</summary>
    public static Moment? FromUtc(string name, DateTime utc) =>
        DateTimeZoneProviders.Tzdb.GetZoneOrNull(name is ['+' or '-', ..] ? $"UTC{name.Replace(":00", "")}" : name) is { } zone
        && zone.GetUtcOffset(Instant.FromDateTimeUtc(DateTime.SpecifyKind(utc, DateTimeKind.Utc))).ToTimeSpan() is var ahead
            ? Moment.Of(utc + ahead, "") with { Offset = ahead.TotalHours }
            : null;

    /// <summary>It stands alone, so that the database is loaded only if a place is named.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    private static double? OfPlace(string name, DateTime local)
    {
        IDateTimeZoneProvider places = DateTimeZoneProviders.Tzdb;
        DateTimeZone? zone = places.GetZoneOrNull(name)
            ?? places.GetZoneOrNull(places.Ids.FirstOrDefault(id => id.Equals(name, StringComparison.OrdinalIgnoreCase)) ?? name);
        return zone?.AtLeniently(LocalDateTime.FromDateTime(local)).Offset.Seconds / 3600.0;
    }
}
