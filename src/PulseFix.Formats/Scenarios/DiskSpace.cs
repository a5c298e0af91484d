namespace PulseFix.Formats;

/// <summary>A second of beacons is 60 MB, so a slip in a duration can fill a disk. It is better refused at once.</summary>
internal static class DiskSpace
{
    public static void Require(string filePath, double bytes)
    {
        double free = FreeBytes(Path.GetDirectoryName(Path.GetFullPath(filePath))!);
        InputException.Require(
            bytes < free,
            FormattableString.Invariant($"the result would take {bytes / 1e9:G3} GB, but the disk has {free / 1e9:G3} GB free;")
            + " lower duration_s or rate_hz");
    }

    private static double FreeBytes(string folder)
    {
        try
        {
            return new DriveInfo(folder).AvailableFreeSpace;
        }
        catch (Exception failure) when (failure is ArgumentException or IOException or UnauthorizedAccessException)
        {
            // A network share may not say. Writing will then find out.
            return double.PositiveInfinity;
        }
    }
}
