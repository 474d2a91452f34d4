namespace Swarmdeck.Sites.Model;

public static class ListsByKey
{
    /// <summary>The list under a key, which is made empty if there is none yet.</summary>
    public static List<TItem> ListFor<TKey, TItem>(this Dictionary<TKey, List<TItem>> lists, TKey key)
        where TKey : notnull
    {
        if (!lists.TryGetValue(key, out var list))
        {
            list = [];
            lists.Add(key, list);
        }
        return list;
    }
}
