using System.ComponentModel.DataAnnotations;
using System.Globalization;
using System.Reflection;
using System.Text.Json.Nodes;
using System.Text.Json.Serialization;
using System.Text.Json.Serialization.Metadata;
using Microsoft.OpenApi;
using Swarmdeck.Contracts;

namespace Swarmdeck.Server.OpenApi;

/// <summary>What one property's declaration adds to the schema of its type: description, unit, limits and default.</summary>
/// <param name="isInput">Whether clients send the record that has it.</param>
internal sealed class KeySchema(JsonPropertyInfo property, bool isInput)
{
    private readonly PropertyInfo member = (PropertyInfo)property.AttributeProvider!;

    /// <summary>In a request, what must be given; in an answer, what is always there.</summary>
    public bool IsRequired => isInput
        ? property.IsRequired || property.AssociatedParameter is { HasDefaultValue: false, IsMemberInitializer: false }
        : !property.IsGetNullable || IsWrittenWhenNull;

    private bool IsWrittenWhenNull => member.GetCustomAttribute<JsonIgnoreAttribute>()?.Condition == JsonIgnoreCondition.Never;

    private bool MayBeNull => property.IsGetNullable && (isInput || IsWrittenWhenNull);

    /// <param name="ofType">The schema of the property's type.</param>
    /// <param name="defaults">A new instance of the record, if it can be made without arguments.</param>
    public OpenApiSchema Describe(IOpenApiSchema ofType, object? defaults)
    {
        var schema = ofType as OpenApiSchema ?? Around(ofType);
        schema.Description = DocComments.Of(member);
        AddLimits(schema);
        if (MayBeNull)
            schema.Type |= JsonSchemaType.Null;
        if (KeyWords.UnitOf(property.Name) is { } unit)
            schema.Extensions = new Dictionary<string, IOpenApiExtension> { ["x-unit"] = new JsonNodeExtension(unit) };

        // openapi-typescript makes a key required if its default stands beside its type, though a default is just what makes it optional.
        if (isInput && !IsRequired && DefaultIn(defaults) is { } usual)
            schema.AllOf = [.. schema.AllOf ?? [], new OpenApiSchema { Default = usual }];
        return schema;
    }

    /// <summary>A reference can take no keywords of its own in every tool, so they go on a schema around it.</summary>
    private OpenApiSchema Around(IOpenApiSchema reference) => MayBeNull
        ? new OpenApiSchema { OneOf = [reference, new OpenApiSchema { Type = JsonSchemaType.Null }] }
        : new OpenApiSchema { AllOf = [reference] };

    /// <summary>A record that is the default of its key has its own defaults, so it is not written out.</summary>
    private JsonNode? DefaultIn(object? defaults)
    {
        var value = defaults is null ? property.AssociatedParameter?.DefaultValue : property.Get!(defaults);
        return value is not null && SchemaBook.NodeOf(value) is { } node and not JsonObject ? node : null;
    }

    private void AddLimits(OpenApiSchema schema)
    {
        foreach (var limit in member.GetCustomAttributes())
        {
            switch (limit)
            {
                case RangeAttribute range:
                    schema.Minimum = Convert.ToString(range.Minimum, CultureInfo.InvariantCulture);
                    schema.Maximum = Convert.ToString(range.Maximum, CultureInfo.InvariantCulture);
                    break;
                case LengthAttribute length when property.PropertyType == typeof(string):
                    schema.MinLength = length.MinimumLength;
                    schema.MaxLength = length.MaximumLength;
                    break;
                case LengthAttribute length:
                    schema.MinItems = length.MinimumLength;
                    schema.MaxItems = length.MaximumLength;
                    break;
                case AllowedValuesAttribute allowed:
                    schema.Enum = [.. allowed.Values.OfType<string>().Select(name => JsonValue.Create(name))];
                    break;
                case AngleAttribute when isInput:
                    schema.Type |= JsonSchemaType.String;
                    break;
                case YearsAttribute years:
                    schema.Description = $"{schema.Description} In the years {years.First} to {years.Last}.";
                    break;
            }
        }
    }
}
