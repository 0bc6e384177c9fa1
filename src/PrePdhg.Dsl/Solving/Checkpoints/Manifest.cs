using System.Buffers;
using System.Text.Json;
using System.Text.Json.Nodes;

namespace PrePdhg.Solving.Checkpoints;

/// <summary>What a checkpoint says of itself. The documentation of the format has each key.</summary>
internal sealed record Manifest
{
    public const string FileName = "checkpoint.json";
    public const int Version = 1;

    private const string Format = "prepdhg-checkpoint";

    /// <summary>The blocks of the declaration, without its method.</summary>
    public required string Structure { get; init; }

    /// <summary>The digest of its data.</summary>
    public required string Data { get; init; }

    public required bool IsSingle { get; init; }

    public required int Iterations { get; init; }

    public required int[][] Variables { get; init; }

    public required int[][] Duals { get; init; }

    public required LearnedSteps Steps { get; init; }

    /// <summary>All that the rest depends on. Under any other, only variables, duals and steps are of use.</summary>
    public required string Plan { get; init; }

    /// <summary>The numbers in the solve's state.</summary>
    public int StateLength { get; init; }

    public required StoredStart Start { get; init; }

    public string[] Warnings { get; init; } = [];

    public static Manifest Parse(byte[] text)
    {
        try
        {
            using var document = JsonDocument.Parse(text);
            JsonElement root = document.RootElement;
            if (root.GetProperty("format").GetString() != Format) throw new InvalidDataException("it is in another format");

            int version = root.GetProperty("version").GetInt32();
            if (version == Version) return Read(root);
            throw new NotSupportedException($"is of version {version}, and this release reads version {Version}");
        }
        catch (Exception error) when (error is JsonException or KeyNotFoundException or InvalidOperationException or FormatException)
        {
            throw new InvalidDataException($"its {FileName} is malformed");
        }
    }

    public byte[] ToJson()
    {
        var root = new JsonObject
        {
            ["format"] = Format,
            ["version"] = Version,
            ["structure"] = Structure,
            ["data"] = Data,
            ["precision"] = IsSingle ? "single" : "double",
            ["iterations"] = Iterations,
            ["variables"] = Json(Variables),
            ["duals"] = Json(Duals),
            ["steps"] = Json(Steps),
            ["state"] = new JsonObject
            {
                ["plan"] = Plan,
                ["ledger"] = StateLength,
                ["start"] = Start.Kind,
                ["startVariables"] = Json(Start.Variables),
                ["startDuals"] = Json(Start.Duals),
                ["startSteps"] = Start.Steps is { } steps ? Json(steps) : null,
                ["warnings"] = new JsonArray([.. Warnings.Select(warning => (JsonNode)warning)]),
            },
        };

        var bytes = new ArrayBufferWriter<byte>();
        using (var writer = new Utf8JsonWriter(bytes, new JsonWriterOptions { Indented = true })) root.WriteTo(writer);
        return bytes.WrittenSpan.ToArray();
    }

    private static Manifest Read(JsonElement root)
    {
        JsonElement state = root.GetProperty("state");
        JsonElement startSteps = state.GetProperty("startSteps");
        return new Manifest
        {
            Structure = TextOf(root.GetProperty("structure")),
            Data = TextOf(root.GetProperty("data")),
            IsSingle = root.GetProperty("precision").GetString() == "single",
            Iterations = root.GetProperty("iterations").GetInt32(),
            Variables = ShapesOf(root.GetProperty("variables")),
            Duals = ShapesOf(root.GetProperty("duals")),
            Steps = StepsOf(root.GetProperty("steps")),
            Plan = TextOf(state.GetProperty("plan")),
            StateLength = state.GetProperty("ledger").GetInt32(),
            Start = new StoredStart(
                TextOf(state.GetProperty("start")),
                ShapesOf(state.GetProperty("startVariables")),
                ShapesOf(state.GetProperty("startDuals")),
                startSteps.ValueKind == JsonValueKind.Null ? null : StepsOf(startSteps)),
            Warnings = [.. state.GetProperty("warnings").EnumerateArray().Select(TextOf)],
        };
    }

    private static JsonArray Json(int[][] shapes) =>
        new([.. shapes.Select(shape => new JsonArray([.. shape.Select(length => (JsonNode)length)]))]);

    // A step that has diverged is no number that JSON has.
    private static JsonObject Json(LearnedSteps steps) =>
        new()
        {
            ["scheme"] = steps.Scheme,
            ["tau"] = new JsonArray([.. steps.Tau.Select(tau => (JsonNode)(double.IsFinite(tau) ? tau : 1))]),
        };

    private static string TextOf(JsonElement text) => text.GetString() ?? throw new FormatException();

    private static int[][] ShapesOf(JsonElement shapes) =>
        [.. shapes.EnumerateArray().Select(shape => shape.EnumerateArray().Select(length => length.GetInt32()).ToArray())];

    private static LearnedSteps StepsOf(JsonElement steps) =>
        new(TextOf(steps.GetProperty("scheme")), [.. steps.GetProperty("tau").EnumerateArray().Select(tau => tau.GetDouble())]);
}

/// <summary>Where the solve first started, which a safeguard may go back to.</summary>
/// <param name="Kind">default, zero, data or given.</param>
/// <param name="Variables">The shapes of a given one's variables.</param>
/// <param name="Duals">Those of its duals.</param>
/// <param name="Steps">Its steps.</param>
internal sealed record StoredStart(string Kind, int[][] Variables, int[][] Duals, LearnedSteps? Steps);
