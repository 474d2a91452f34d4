using System.Text.Json;

namespace Swarmdeck.Contracts;

/// <summary>What a kind can be told, in a shape to make forms from. It follows from the same declarations as the schemas.</summary>
/// <param name="Settings">An installation's settings.</param>
/// <param name="Tasks">Each type of task.</param>
public sealed record KindForms(FormField Settings, IReadOnlyList<TaskForm> Tasks);

/// <summary>The request of one type of task.</summary>
/// <param name="Type">Its name.</param>
/// <param name="Description">What it does.</param>
/// <param name="Role">The least role that may submit it.</param>
/// <param name="Request">Its keys.</param>
public sealed record TaskForm(string Type, string Description, Role Role, FormField Request);

/// <summary>What sort of value a key takes.</summary>
public enum FormFieldType
{
    Text,
    Number,
    WholeNumber,
    Boolean,

    /// <summary>One of the field's choices.</summary>
    Choice,

    /// <summary>A moment in UTC.</summary>
    Time,

    /// <summary>Two numbers.</summary>
    Pair,

    /// <summary>The id of a stored field of targets.</summary>
    StoredField,

    /// <summary>The text of a file.</summary>
    TextFile,

    /// <summary>Files in base 64, by name.</summary>
    Files,

    /// <summary>An object, with the field's own fields as its keys.</summary>
    Group,

    /// <summary>A list, each of whose items is as the field's item says.</summary>
    List,

    /// <summary>The id of a stored programme.</summary>
    StoredProgramme,
}

/// <summary>One key of a request or of settings.</summary>
/// <param name="Key">Its name in JSON; empty for a whole request, and for the item of a list.</param>
/// <param name="Type">What it takes.</param>
public sealed record FormField(string Key, FormFieldType Type)
{
    public string? Description { get; init; }

    public string? Unit { get; init; }

    public bool Required { get; init; }

    /// <summary>
    /// What it is if it is left out, where that is a fixed value. A group has one only if a key that is left out of it would not keep its
    /// default, so a form that sends part of such a group must begin from this.
    /// </summary>
    public JsonElement? Default { get; init; }

    /// <summary>The least that a number may be.</summary>
    public double? Min { get; init; }

    /// <summary>The most that a number may be.</summary>
    public double? Max { get; init; }

    public IReadOnlyList<string> Choices { get; init; } = [];

    /// <summary>The keys of a group.</summary>
    public IReadOnlyList<FormField> Fields { get; init; } = [];

    /// <summary>The items of a list.</summary>
    public FormField? Item { get; init; }
}

/// <summary>Says how a form asks for a key that is plain text in JSON.</summary>
[AttributeUsage(AttributeTargets.Property)]
public sealed class AskedAsAttribute(FormFieldType type) : Attribute
{
    public FormFieldType Type => type;
}

/// <summary>Marks a key that names one of the planning methods of the installation's kind.</summary>
[AttributeUsage(AttributeTargets.Property)]
public sealed class KindMethodAttribute : Attribute;
