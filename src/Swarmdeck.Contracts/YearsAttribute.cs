namespace Swarmdeck.Contracts;

/// <summary>Limits a time to some years, as <c>[Range]</c> limits a number.</summary>
[AttributeUsage(AttributeTargets.Property)]
public sealed class YearsAttribute(int first, int last) : Attribute
{
    public int First => first;

    public int Last => last;
}
