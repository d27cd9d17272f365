namespace HestonNative.Pricing;

/// <summary>How the rows of a batch are tied to its first, when they are one trade in moved markets.</summary>
internal enum Tie
{
    /// <summary>They are trades of their own.</summary>
    None,

    /// <summary>They are solved on the first row's meshes wherever that gives them their tolerance.</summary>
    Checked,

    /// <summary>They differ so little that only their differences matter, which one rung gives with no error estimate.</summary>
    Rough,
}
