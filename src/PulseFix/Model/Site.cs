namespace PulseFix;

/// <summary>Everything that an agent knows beforehand: the anchors, the space, and how the radios talk.</summary>
public sealed class Site
{
    /// <summary>The most anchors that a site may have.</summary>
    internal const int MaxAnchors = 1024;

    /// <summary>A larger figure is in another unit, or the anchors need a new survey.</summary>
    private const double LargestSurveySigmaMetres = 1;

    private readonly Dictionary<string, int> indexById = new(StringComparer.Ordinal);

    /// <summary>Checks the parts and makes a site of them.</summary>
    /// <exception cref="InputException">An id is doubled, or a value is impossible.</exception>
    public Site(
        IEnumerable<Anchor> anchors,
        Space? space = null,
        WaveformSettings? waveform = null,
        RadioSettings? radio = null,
        GeoOrigin? origin = null)
    {
        ArgumentNullException.ThrowIfNull(anchors);
        Anchors = [.. anchors];
        Space = space;
        Waveform = waveform ?? new();
        Radio = radio ?? new();
        Origin = origin;

        InputException.Require(Anchors.Count > 0, "the site has no anchors");
        InputException.Require(Anchors.Count <= MaxAnchors, $"the site has {Anchors.Count} anchors; the limit is {MaxAnchors}");
        Waveform.Validate();
        Radio.Validate();
        foreach (var anchor in Anchors)
        {
            Validate(anchor);
            InputException.Require(indexById.TryAdd(anchor.Id, indexById.Count), $"the anchor id '{anchor.Id}' is used twice");
        }

        foreach (var (index, anchor) in Anchors.Index().Where(each => each.Item.Id.All(char.IsAsciiDigit)))
        {
            // As pandas and NumPy write a whole number among floats.
            indexById.TryAdd($"{anchor.Id}.0", index);
            indexById.TryAdd($"{anchor.Id},0", index);
        }

        InputException.Require(
            space is null || (space.Max - space.Min) is { IsFinite: true, X: >= 0, Y: >= 0, Z: >= 0 },
            "the space's min must not exceed its max in any coordinate");
        InputException.Require(
            origin is null or { LatitudeDegrees: >= -90 and <= 90, LongitudeDegrees: >= -180 and <= 180 },
            "the origin's latitude must lie within ±90 degrees and its longitude within ±180");
        InputException.Require(
            origin is null or { GeoidSeparationMetres: >= -120 and <= 120 },
            "the origin's geoid separation must lie within ±120 m, as it does everywhere on Earth");

        AnchorBox = Space.Around(Anchors.Select(anchor => anchor.Position));
    }

    /// <summary>The anchors, in the order given.</summary>
    public IReadOnlyList<Anchor> Anchors { get; }

    /// <summary>Where agents can be, if that is known.</summary>
    public Space? Space { get; }

    /// <summary>The waveform. It matters only for samples.</summary>
    public WaveformSettings Waveform { get; }

    /// <summary>How stamps count time.</summary>
    public RadioSettings Radio { get; }

    /// <summary>The site's place on Earth, if that is known.</summary>
    public GeoOrigin? Origin { get; }

    /// <summary>How well the anchors' positions are known: the σ of each coordinate, in metres. Null if the user has not said.</summary>
    /// <exception cref="InputException">It is negative, or no number.</exception>
    public double? SurveySigmaMetres
    {
        get;
        init
        {
            RequireSurveySigma(value);
            field = value;
        }
    }

    /// <summary>The lasting errors of its radios, if they have been learned. A locator takes them off its rows.</summary>
    public SiteCalibration? Calibration { get; init; }

    /// <summary>The smallest box that holds the anchors.</summary>
    internal Space AnchorBox { get; }

    internal double DiagonalMetres => AnchorBox.Min.DistanceTo(AnchorBox.Max);

    internal static void RequireSurveySigma(double? metres) =>
        InputException.Require(metres is null or (>= 0 and <= LargestSurveySigmaMetres), "survey_sigma_m must be from 0 to 1, in metres");

    /// <summary>The anchor's place in <see cref="Anchors"/>, or -1 for any other id.</summary>
    internal int IndexOf(string id) => indexById.TryGetValue(id, out int index) ? index : -1;

    /// <summary>The same site with other anchors, or another space.</summary>
    internal Site With(IEnumerable<Anchor>? anchors = null, Space? space = null) => Copy(anchors ?? Anchors, space ?? Space, Calibration);

    internal Site WithCalibration(SiteCalibration? calibration) => Copy(Anchors, Space, calibration);

    private Site Copy(IEnumerable<Anchor> anchors, Space? space, SiteCalibration? calibration) =>
        new(anchors, space, Waveform, Radio, Origin) { SurveySigmaMetres = SurveySigmaMetres, Calibration = calibration };

    private void Validate(Anchor anchor)
    {
        InputException.Require(!string.IsNullOrWhiteSpace(anchor.Id), "an anchor has an empty id");
        InputException.Require(anchor.Position.IsFinite, $"the position of anchor '{anchor.Id}' is not three finite numbers");
        InputException.Require(
            double.IsFinite(anchor.AntennaDelayMetres ?? 0),
            $"the antenna delay of anchor '{anchor.Id}' is not a finite number");
        InputException.Require(
            anchor.HopCode is not { } code || (code.Count > 0 && code.All(chip => chip >= 0 && chip < Waveform.HopPositions)),
            $"the hop code of anchor '{anchor.Id}' must list at least one chip, each from 0 to {Waveform.HopPositions - 1}");
    }
}
