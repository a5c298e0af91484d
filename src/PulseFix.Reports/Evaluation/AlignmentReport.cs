using System.Text.Json;
using PulseFix.Evaluation;
using PulseFix.Formats;
using static System.FormattableString;
using static PulseFix.Reports.Pages.Quantity;

namespace PulseFix.Reports.Evaluation;

/// <summary>An alignment of the truth: one that was applied on request, or one that would explain the error.</summary>
/// <param name="Fit">The alignment.</param>
/// <param name="BeforeMetres">The mean error without it.</param>
/// <param name="IsApplied">Whether the scores are of the aligned truth.</param>
internal sealed record AlignmentReport(AlignmentFit Fit, double BeforeMetres, bool IsApplied)
{
    public string Message => IsApplied
        ? $"The truth was {Fit.Alignment.Describe()}, which takes the mean error {Fall}. "
            + "This hides any error that all fixes share, so the figures, and the bounds most of all, look better than they are."
        : $"the mean error falls {Fall} if the truth is {Fit.Alignment.Describe()}; {Remedy}";

    private string Fall => $"{(double.IsFinite(BeforeMetres) ? $"from {Metres(BeforeMetres)} " : "")}to {Metres(Fit.ErrorMetres)}";

    private string Remedy
    {
        get
        {
            var (found, none) = (Fit.Alignment, Alignment.None);
            if (found.Motion is not null)
            {
                return "either it is in another frame, which --align corrects, or the site is wrong";
            }

            string time = found.TimeUnit.Symbol, length = found.LengthUnit.Symbol;
            string?[] steps =
            [
                found.TimeUnit == none.TimeUnit ? null : $"name its time column time_{time}",
                found.LengthUnit == none.LengthUnit ? null : $"name its columns x_{length}, y_{length} and z_{length}",
                found.OffsetSeconds == 0 ? null : Invariant($"give --time-offset {found.OffsetSeconds:0.###}"),
            ];
            return $"if that is so, {string.Join(" and ", steps.OfType<string>())}, or use --align";
        }
    }

    /// <summary>Null if no alignment is asked for and none explains the error, or if the tracks have nothing to be aligned by.</summary>
    public static AlignmentReport? Of(IEnumerable<Fix> fixes, IEnumerable<TruePosition> truth, double? offsetSeconds, bool aligns)
    {
        var given = new Alignment { OffsetSeconds = offsetSeconds ?? 0 };
        var search = new AlignmentSearch(new(ScoredAgent.Pair(fixes, truth)), given, keepsOffset: aligns && offsetSeconds is not null);
        return (aligns ? search.Align() : search.Explain()) is { ErrorMetres: < double.PositiveInfinity } fit
            ? new(fit, search.AsGiven.ErrorMetres, aligns)
            : null;
    }

    public void WriteJson(Utf8JsonWriter json)
    {
        var found = Fit.Alignment;
        var (x, y, z) = found.Axes;
        json.WriteStartObject();
        json.WriteBoolean("applied", IsApplied);
        json.WriteString("time_unit", found.TimeUnit.Symbol);
        json.WriteRounded("time_offset_s", found.OffsetSeconds, 3);
        json.WriteString("length_unit", found.LengthUnit.Symbol);
        WritePoint("x_axis", x);
        WritePoint("y_axis", y);
        WritePoint("z_axis", z);
        WritePoint("origin_m", found.Origin);
        json.WriteRounded("mean_before_m", BeforeMetres, FixText.MetreDecimals);
        json.WriteRounded("mean_after_m", Fit.ErrorMetres, FixText.MetreDecimals);
        json.WriteEndObject();

        void WritePoint(string name, Point point)
        {
            json.WriteStartArray(name);
            Array.ForEach([point.X, point.Y, point.Z], value => json.WriteNumberValue(Math.Round(value, 6) + 0.0));
            json.WriteEndArray();
        }
    }
}
