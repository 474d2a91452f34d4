using Mono.Cecil;

namespace Swarmdeck.Server.Tests;

/// <summary>The rules of docs/architecture.md, checked on the compiled code.</summary>
public class ArchitectureTests
{
    private static readonly string[] Beneath = ["Contracts", "Core", "Files", "FocalPlane", "Sites", "Supervision"];

    public static TheoryData<string> Kinds => [.. KnownKinds.All.Select(kind => kind.GetType().Assembly.GetName().Name)];

    [Theory]
    [InlineData("Contracts")]
    [InlineData("Core", "Contracts")]
    [InlineData("Files", "Contracts", "Core")]
    [InlineData("FocalPlane", "Contracts", "Core", "Files")]
    [InlineData("Sites", "Contracts", "Core", "Files")]
    [InlineData("Programmes", "Contracts", "Core", "Files", "FocalPlane")]
    public void ALibraryKnowsOnlyWhatIsBeneathIt(string library, params string[] allowed) =>
        AssertKnowsOnly($"Swarmdeck.{library}", allowed);

    [Theory]
    [MemberData(nameof(Kinds))]
    public void AKindKnowsNoOtherKindNoDatabaseAndNoWebServer(string kind) => AssertKnowsOnly(kind, Beneath);

    [Fact]
    public void TheDashboardKnowsOnlyContracts() =>
        Assert.Equal(["Swarmdeck.Contracts"], Load("Swarmdeck.Web").AssemblyReferences.Select(other => other.Name).Where(IsOurs));

    [Theory]
    [InlineData("Swarmdeck.Server", "KnownKinds")]
    [InlineData("Swarmdeck.Web", ".Kinds.")]
    [InlineData("Swarmdeck.Storage", "nowhere")]
    [InlineData("Swarmdeck.Core", "nowhere")]
    public void NothingSwitchesOnAKindsName(string assembly, string except)
    {
        var names = KnownKinds.All.Select(kind => kind.Info.Name).ToHashSet();
        Assert.Empty(Load(assembly).GetTypes()
            .Where(type => !type.FullName.Contains(except, StringComparison.Ordinal) && Operands(type).OfType<string>().Any(names.Contains))
            .Select(type => type.FullName));
    }

    [Theory]
    [MemberData(nameof(Kinds))]
    public void PlanningAndControlNeverSeeTheSimulator(string kind) =>
        AssertNeverUses(kind, type => InRoom(type, "Planning") || InRoom(type, "Control"), "Simulation");

    [Theory]
    [MemberData(nameof(Kinds))]
    public void AVerifierSharesNoCodeWithThePlanners(string kind) =>
        AssertNeverUses(kind, type => Outermost(type).Name.EndsWith("Verifier", StringComparison.Ordinal), "Planning");

    private static ModuleDefinition Load(string assembly) =>
        ModuleDefinition.ReadModule(Path.Combine(AppContext.BaseDirectory, $"{assembly}.dll"));

    private static bool IsOurs(string name) => name.StartsWith("Swarmdeck.", StringComparison.Ordinal);

    private static void AssertKnowsOnly(string assembly, string[] allowed) => Assert.DoesNotContain(
        Load(assembly).AssemblyReferences.Select(other => other.Name),
        name => IsOurs(name)
            ? !allowed.Contains(name["Swarmdeck.".Length..])
            : name.Contains("AspNetCore") || name.Contains("EntityFramework"));

    private static void AssertNeverUses(string assembly, Func<TypeDefinition, bool> subject, string room)
    {
        var subjects = Load(assembly).GetTypes().Where(subject).ToList();
        Assert.NotEmpty(subjects);
        Assert.Empty(
            subjects.SelectMany(type => Uses(type).Where(used => InRoom(used, room)).Select(used => $"{type} uses {used}")).Distinct());
    }

    private static TypeReference Outermost(TypeReference type) => type.DeclaringType is { } outer ? Outermost(outer) : type;

    private static bool InRoom(TypeReference type, string room) =>
        Outermost(type).Namespace is var space && IsOurs(space) && space.Split('.').Contains(room);

    private static IEnumerable<object> Operands(TypeDefinition type) =>
        type.Methods.Where(method => method.HasBody).SelectMany(method => method.Body.Instructions)
            .Select(instruction => instruction.Operand);

    private static IEnumerable<TypeReference> Uses(TypeDefinition type) => Operands(type)
        .Select(operand => operand as TypeReference ?? (operand as MemberReference)?.DeclaringType)
        .Concat(type.Fields.Select(field => field.FieldType))
        .Concat(type.Methods.SelectMany(method => method.Parameters.Select(parameter => parameter.ParameterType).Append(method.ReturnType)))
        .OfType<TypeReference>()
        .SelectMany(WithArguments);

    private static IEnumerable<TypeReference> WithArguments(TypeReference type) =>
        type is GenericInstanceType generic
            ? generic.GenericArguments.SelectMany(WithArguments).Prepend(generic.ElementType)
            : [type.GetElementType()];
}
