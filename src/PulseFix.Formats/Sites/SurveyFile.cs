using PulseFix.Calibration;
using static System.FormattableString;

namespace PulseFix.Formats;

/// <summary>Writes a survey as a site that <see cref="SiteFile.Read"/> reads, with each anchor's bounds beside it.</summary>
public static class SurveyFile
{
    /// <summary>A tenth of a millimetre, as for fixes, which keeps known coordinates as they were typed.</summary>
    private const int Decimals = 4;

    /// <summary>Writes <c>id,x_m,y_m,z_m,radius95_m,vertical95_m</c>, and <c>antenna_delay_m</c> if any was known.</summary>
    public static void WriteCsv(Survey survey, TextWriter output)
    {
        ArgumentNullException.ThrowIfNull(survey);
        ArgumentNullException.ThrowIfNull(output);
        var csv = new CsvWriter(output);
        Column[] delay = survey.Site.Anchors.Any(anchor => anchor.AntennaDelayMetres is not null) ? [Column.AntennaDelay] : [];
        csv.WriteHeader([Column.Id, Column.X, Column.Y, Column.Z, Column.Radius, Column.VerticalBound, .. delay]);
        foreach (var ((id, (x, y, z), radius, vertical), anchor) in survey.Anchors.Zip(survey.Site.Anchors))
        {
            csv.Text(id);
            foreach (double metres in (ReadOnlySpan<double>)[x, y, z, radius, vertical])
            {
                csv.Rounded(metres, Decimals);
            }

            (delay is [] ? csv : csv.Exact(anchor.AntennaDelayMetres)).EndRow();
        }
    }

    /// <summary>Writes TOML of version 1. The frame, the warnings and the bounds are comments.</summary>
    public static void WriteToml(Survey survey, TextWriter output)
    {
        ArgumentNullException.ThrowIfNull(survey);
        ArgumentNullException.ThrowIfNull(output);
        var toml = new TomlWriter(output);
        toml.Comment(survey.Frame);
        foreach (var notice in survey.Notices)
        {
            toml.Comment($"Warning: {notice.Message}");
        }

        var site = survey.Site;
        var anchors = site.Anchors.Select(anchor => anchor with { Position = Round(anchor.Position) });
        SiteToml.Write(site.With(anchors), toml, anchor =>
        {
            var bounds = survey.Anchors[site.IndexOf(anchor.Id)];
            toml.Comment(Invariant($"95 % bounds: {bounds.Radius95Metres:0.00} m across, {bounds.Vertical95Metres:0.00} m in height"));
        });
    }

    private static Point Round(Point point) => new(Round(point.X), Round(point.Y), Round(point.Z));

    /// <summary>Adding 0 turns −0 into 0.</summary>
    private static double Round(double metres) => Math.Round(metres, Decimals) + 0.0;
}
