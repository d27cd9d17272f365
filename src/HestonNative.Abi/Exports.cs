using System.Runtime.InteropServices;

namespace HestonNative.Abi;

/// <summary>The functions of native/include/heston.h, which documents them. The loader there adds the prefix.</summary>
internal static unsafe class Exports
{
    [UnmanagedCallersOnly(EntryPoint = "engine_heston_price")]
    public static Outcome Price(byte* settings, NamedArray* arrays, int count, nint subject, nint stop, Answer* answer) =>
        Run(PriceCalls.Price, new(settings, arrays, count, subject, stop), answer);

    [UnmanagedCallersOnly(EntryPoint = "engine_heston_columns")]
    public static Outcome Columns(byte* settings, NamedArray* arrays, int count, nint subject, nint stop, Answer* answer) =>
        Run(PriceCalls.Columns, new(settings, arrays, count, subject, stop), answer);

    [UnmanagedCallersOnly(EntryPoint = "engine_heston_boundary")]
    public static Outcome Boundary(byte* settings, NamedArray* arrays, int count, nint subject, nint stop, Answer* answer) =>
        Run(PriceCalls.Boundary, new(settings, arrays, count, subject, stop), answer);

    [UnmanagedCallersOnly(EntryPoint = "engine_heston_risk")]
    public static Outcome Risk(byte* settings, NamedArray* arrays, int count, nint subject, nint stop, Answer* answer) =>
        Run(PriceCalls.Risk, new(settings, arrays, count, subject, stop), answer);

    [UnmanagedCallersOnly(EntryPoint = "engine_heston_simulate")]
    public static Outcome Simulate(byte* settings, NamedArray* arrays, int count, nint subject, nint stop, Answer* answer) =>
        Run(PriceCalls.Simulate, new(settings, arrays, count, subject, stop), answer);

    [UnmanagedCallersOnly(EntryPoint = "engine_heston_calibrate")]
    public static Outcome Calibrate(byte* settings, NamedArray* arrays, int count, nint subject, nint stop, Answer* answer) =>
        Run(ModelCalls.Calibrate, new(settings, arrays, count, subject, stop), answer);

    [UnmanagedCallersOnly(EntryPoint = "engine_heston_train")]
    public static Outcome Train(byte* settings, NamedArray* arrays, int count, nint subject, nint stop, Answer* answer) =>
        Run(ModelCalls.Train, new(settings, arrays, count, subject, stop), answer);

    [UnmanagedCallersOnly(EntryPoint = "engine_heston_load")]
    public static Outcome Load(byte* settings, NamedArray* arrays, int count, nint subject, nint stop, Answer* answer) =>
        Run(ModelCalls.Load, new(settings, arrays, count, subject, stop), answer);

    [UnmanagedCallersOnly(EntryPoint = "engine_heston_save")]
    public static Outcome Save(byte* settings, NamedArray* arrays, int count, nint subject, nint stop, Answer* answer) =>
        Run(ModelCalls.Save, new(settings, arrays, count, subject, stop), answer);

    [UnmanagedCallersOnly(EntryPoint = "engine_heston_pod")]
    public static Outcome Pod(byte* settings, NamedArray* arrays, int count, nint subject, nint stop, Answer* answer) =>
        Run(ReductionCalls.ComputePod, new(settings, arrays, count, subject, stop), answer);

    [UnmanagedCallersOnly(EntryPoint = "engine_heston_dmd")]
    public static Outcome Dmd(byte* settings, NamedArray* arrays, int count, nint subject, nint stop, Answer* answer) =>
        Run(ReductionCalls.ComputeDmd, new(settings, arrays, count, subject, stop), answer);

    [UnmanagedCallersOnly(EntryPoint = "engine_heston_apply")]
    public static Outcome Apply(byte* settings, NamedArray* arrays, int count, nint subject, nint stop, Answer* answer) =>
        Run(ReductionCalls.Apply, new(settings, arrays, count, subject, stop), answer);

    [UnmanagedCallersOnly(EntryPoint = "engine_heston_study")]
    public static Outcome Study(byte* settings, NamedArray* arrays, int count, nint subject, nint stop, Answer* answer) =>
        Run(StudyCalls.Study, new(settings, arrays, count, subject, stop), answer);

    [UnmanagedCallersOnly(EntryPoint = "engine_heston_profile")]
    public static Outcome Profile(byte* settings, NamedArray* arrays, int count, nint subject, nint stop, Answer* answer) =>
        Run(StudyCalls.Profile, new(settings, arrays, count, subject, stop), answer);

    [UnmanagedCallersOnly(EntryPoint = "engine_heston_assemble")]
    public static Outcome Assemble(byte* settings, NamedArray* arrays, int count, nint subject, nint stop, Answer* answer) =>
        Run(StudyCalls.Assemble, new(settings, arrays, count, subject, stop), answer);

    [UnmanagedCallersOnly(EntryPoint = "engine_heston_part")]
    public static Outcome Part(byte* settings, NamedArray* arrays, int count, nint subject, nint stop, Answer* answer) =>
        Run(StudyCalls.Part, new(settings, arrays, count, subject, stop), answer);

    [UnmanagedCallersOnly(EntryPoint = "engine_heston_doctor")]
    public static Outcome Doctor(byte* settings, NamedArray* arrays, int count, nint subject, nint stop, Answer* answer) =>
        Run(HouseCalls.Doctor, new(settings, arrays, count, subject, stop), answer);

    [UnmanagedCallersOnly(EntryPoint = "engine_heston_switch")]
    public static Outcome Switch(byte* settings, NamedArray* arrays, int count, nint subject, nint stop, Answer* answer) =>
        Run(HouseCalls.Switch, new(settings, arrays, count, subject, stop), answer);

    [UnmanagedCallersOnly(EntryPoint = "engine_heston_stop")]
    public static Outcome Stop(byte* settings, NamedArray* arrays, int count, nint subject, nint stop, Answer* answer) =>
        Run(HouseCalls.Stop, new(settings, arrays, count, subject, stop), answer);

    [UnmanagedCallersOnly(EntryPoint = "engine_heston_release")]
    public static Outcome Release(byte* settings, NamedArray* arrays, int count, nint subject, nint stop, Answer* answer) =>
        Run(HouseCalls.Release, new(settings, arrays, count, subject, stop), answer);

    [UnmanagedCallersOnly(EntryPoint = "engine_heston_free")]
    public static void Free(Answer* answer) => answer->Free();

    /// <summary>No exception may reach the caller, since it would end the process.</summary>
    private static Outcome Run(Func<Call, Reply> work, Arguments arguments, Answer* answer)
    {
        *answer = default;
        try
        {
            answer->Take(work(new Call(arguments)));
            return Outcome.Done;
        }
        catch (Exception failure)
        {
            answer->Fail(
                failure is InvalidInputException refusal && arguments.IsFromPython ? Python.Describe(refusal) : failure.Message
            );
            return failure switch
            {
                InvalidInputException or IOException or UnauthorizedAccessException or ArithmeticException => Outcome.BadInput,
                OperationCanceledException => Outcome.Stopped,
                OutOfMemoryException => Outcome.NoMemory,
                _ => Outcome.Failed,
            };
        }
    }
}
