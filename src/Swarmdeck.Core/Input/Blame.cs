using Swarmdeck.Contracts;

namespace Swarmdeck.Core.Input;

/// <summary>Gives an error the key of a spec that caused it. A reader of a table cannot know that it is reading a <c>layout</c>.</summary>
public static class Blame
{
    public const string Layout = "layout";
    public const string Settings = "settings";
    public const string Driver = "driver";
    public const string Preset = "preset";

    /// <summary>Where calls are nested, the innermost names the key.</summary>
    public static T On<T>(string key, Func<T> read)
    {
        try
        {
            return read();
        }
        catch (InputException error)
        {
            Put(key, error);
            throw;
        }
    }

    /// <summary>For an error that is kept and not thrown.</summary>
    public static InputException? Put(string key, InputException? error)
    {
        error?.Key ??= key;
        return error;
    }

    /// <inheritdoc cref="On{T}"/>
    public static void On(string key, Action check) => On(key, () =>
    {
        check();
        return true;
    });

    /// <summary>A spec's settings, within their declared limits; the defaults if it has none.</summary>
    /// <param name="check">For the rules that tie one setting to another.</param>
    public static T ReadSettings<T>(this InstallationSpec spec, Action<T>? check = null)
        where T : new() => On(Settings, () =>
    {
        var settings = spec.Settings is { } given ? StrictJson.Read<T>(given, Settings) : new T();
        check?.Invoke(settings);
        return settings;
    });
}
