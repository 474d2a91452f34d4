using Mono.Cecil;
using Swarmdeck.Contracts;

namespace Swarmdeck.Server.Tests.Promises;

/// <summary>A program built against a release's Swarmdeck.Contracts still builds and runs against this one.</summary>
public class ReleasedContractsTests
{
    public static TheoryData<string> Releases => [.. Release.All];

    /// <summary>
    /// To record a release, name its Swarmdeck.Contracts.dll in SWARMDECK_RELEASED_CONTRACTS. A record is never written over.
    /// </summary>
    [Theory]
    [MemberData(nameof(Releases))]
    public void EveryPublicTypeAndMemberOfAReleaseIsStillThereAsItWas(string commit)
    {
        var path = new Release(commit).PathOf("contracts.txt");
        if (!File.Exists(path) && Environment.GetEnvironmentVariable("SWARMDECK_RELEASED_CONTRACTS") is { } released)
            File.WriteAllLines(path, SurfaceOf(released));

        Assert.Empty(File.ReadAllLines(path).Except(SurfaceOf(typeof(TaskInfo).Assembly.Location)));
    }

    private static List<string> SurfaceOf(string assembly)
    {
        using var module = ModuleDefinition.ReadModule(assembly);
        var lines = module.GetTypes().Where(type => type.IsPublic || type.IsNestedPublic).SelectMany(LinesOf);
        return [.. lines.Select(line => line.Replace("Swarmdeck.Contracts.", "", StringComparison.Ordinal)).Order(StringComparer.Ordinal)];
    }

    private static IEnumerable<string> LinesOf(TypeDefinition type)
    {
        // One more required member would break every initialiser, so they are all one line.
        var required = type.Properties.Where(property => Has(property, "RequiredMemberAttribute")).Select(property => property.Name)
            .Order();
        yield return $"{type}: {type.BaseType}{(type.IsSealed ? ", sealed" : "")}, requires [{string.Join(", ", required)}]";

        foreach (var field in type.Fields.Where(field => field.IsPublic))
            yield return $"{type}.{field.Name}: {field.FieldType} = {field.Constant}";

        // What the compiler writes for a record's equality follows from its being a record.
        foreach (var method in type.Methods.Where(method => method.IsPublic && !IsEquality(method)))
            yield return $"{type}.{method.Name}({string.Join(", ", method.Parameters.Select(Describe))}): {method.ReturnType}";
    }

    private static string Describe(ParameterDefinition parameter) =>
        $"{parameter.ParameterType} {parameter.Name}{(parameter.HasDefault ? $" = {parameter.Constant ?? "null"}" : "")}";

    private static bool IsEquality(MethodDefinition method) =>
        method.Name is "Equals" or "GetHashCode" or "ToString" or "op_Equality" or "op_Inequality";

    private static bool Has(PropertyDefinition member, string attribute) =>
        member.CustomAttributes.Any(given => given.AttributeType.Name == attribute);
}
