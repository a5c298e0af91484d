using CsCheck;

namespace PulseFix.Testing;

/// <summary>Property tests that try the same cases on every run.</summary>
internal static class Properties
{
    /// <summary>CsCheck's own seed fixes only the first case, so the cases are drawn here from one fixed generator.</summary>
    public static void ForAll<T>(this Gen<T> cases, Action<T> check, int count = 200)
    {
        var random = new PCG(1, 2025);
        for (int i = 0; i < count; i++)
        {
            check(cases.Generate(random, null, out _));
        }
    }
}
