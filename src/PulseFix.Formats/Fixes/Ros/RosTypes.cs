namespace PulseFix.Formats;

/// <summary>The fields of the standard ROS 2 messages that we write, as of the Humble release.</summary>
internal static class RosTypes
{
    public const string Odometry = "nav_msgs/Odometry";
    public const string MarkerArray = "visualization_msgs/MarkerArray";
    public const string Text = "std_msgs/String";

    private static readonly Dictionary<string, string> Fields = new()
    {
        [Odometry] = "std_msgs/Header header; string child_frame_id; geometry_msgs/PoseWithCovariance pose; "
            + "geometry_msgs/TwistWithCovariance twist",
        [MarkerArray] = "visualization_msgs/Marker[] markers",
        [Text] = "string data",
        ["builtin_interfaces/Duration"] = "int32 sec; uint32 nanosec",
        ["builtin_interfaces/Time"] = "int32 sec; uint32 nanosec",
        ["geometry_msgs/Point"] = "float64 x; float64 y; float64 z",
        ["geometry_msgs/Pose"] = "geometry_msgs/Point position; geometry_msgs/Quaternion orientation",
        ["geometry_msgs/PoseWithCovariance"] = "geometry_msgs/Pose pose; float64[36] covariance",
        ["geometry_msgs/Quaternion"] = "float64 x; float64 y; float64 z; float64 w",
        ["geometry_msgs/Twist"] = "geometry_msgs/Vector3 linear; geometry_msgs/Vector3 angular",
        ["geometry_msgs/TwistWithCovariance"] = "geometry_msgs/Twist twist; float64[36] covariance",
        ["geometry_msgs/Vector3"] = "float64 x; float64 y; float64 z",
        ["sensor_msgs/CompressedImage"] = "std_msgs/Header header; string format; uint8[] data",
        ["std_msgs/ColorRGBA"] = "float32 r; float32 g; float32 b; float32 a",
        ["std_msgs/Header"] = "builtin_interfaces/Time stamp; string frame_id",
        ["visualization_msgs/Marker"] = "std_msgs/Header header; string ns; int32 id; int32 type; int32 action; geometry_msgs/Pose pose; "
            + "geometry_msgs/Vector3 scale; std_msgs/ColorRGBA color; builtin_interfaces/Duration lifetime; bool frame_locked; "
            + "geometry_msgs/Point[] points; std_msgs/ColorRGBA[] colors; string texture_resource; sensor_msgs/CompressedImage texture; "
            + "visualization_msgs/UVCoordinate[] uv_coordinates; string text; string mesh_resource; "
            + "visualization_msgs/MeshFile mesh_file; bool mesh_use_embedded_materials",
        ["visualization_msgs/MeshFile"] = "string filename; uint8[] data",
        ["visualization_msgs/UVCoordinate"] = "float32 u; float32 v",
    };

    /// <summary>A type's name as a recording gives it.</summary>
    public static string FullName(string type) => type.Replace("/", "/msg/", StringComparison.Ordinal);

    /// <summary>A type's schema in the encoding <c>ros2msg</c>: its own fields, and then those of each type that it uses.</summary>
    public static string Schema(string type) =>
        Lines(type) + string.Concat(UsedBy(type).Distinct().Select(used => $"{new string('=', 80)}\nMSG: {used}\n{Lines(used)}"));

    private static string Lines(string type) => Fields[type].Replace("; ", "\n", StringComparison.Ordinal) + "\n";

    private static IEnumerable<string> UsedBy(string type) =>
        Fields[type].Split("; ").Select(field => field.Split(' ', '[')[0]).Where(Fields.ContainsKey)
            .SelectMany(used => UsedBy(used).Prepend(used));
}
