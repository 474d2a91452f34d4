using System.Text;
using Microsoft.Playwright;
using Swarmdeck.Contracts;

namespace Swarmdeck.Browser.Tests;

public class OwnMapTests
{
    private const int Width = 400;
    private const int Height = 200;

    private static readonly FilePayload Yaml = FileOf("rooms.yaml", Encoding.ASCII.GetBytes("""
        image: maps/rooms.pgm
        resolution: 0.05
        origin: [-3.0, 2.0, 0.0]
        negate: 0
        occupied_thresh: 0.65
        free_thresh: 0.196
        """));

    [Fact]
    public async Task ADroppedRosMapLeadsToAFinishedDeliveryWithNoCoordinateTyped()
    {
        using var server = await RunningServer.HostAsync();
        await using var dashboard = await Dashboard.OpenAsync(server, "/setup");
        var page = dashboard.Page;
        await dashboard.ChooseAsync("Kind", "Ground fleet");
        await page.GetByLabel("Id", new() { Exact = true }).FillAsync("rooms");
        await Expect(page.GetByText("with all its files")).ToBeVisibleAsync();

        await page.GetByLabel("Layout file").SetInputFilesAsync(Yaml);
        await Expect(page.GetByRole(AriaRole.Alert).Filter(new() { HasText = "rooms.yaml names the image rooms.pgm" })).ToBeVisibleAsync();
        await page.GetByLabel("Layout file").SetInputFilesAsync([TwoRooms(), Yaml]);
        await Expect(page.GetByLabel("Findings")).ToContainTextAsync("no charger");
        await dashboard.Button("Create").ClickAsync();

        // A station in each room by mouse, one of them undone and done again, and a charger by keyboard.
        await dashboard.Link("Map").ClickAsync();
        await dashboard.Button("Place").ClickAsync();
        await ClickMapAsync(page, across: 0.35);
        await page.GetByLabel("Name", new() { Exact = true }).FillAsync("Stores");
        await page.Keyboard.PressAsync("Tab");
        await ClickMapAsync(page, across: 0.65);
        await page.Keyboard.PressAsync("Control+z");
        await Expect(page.GetByLabel("Changes")).ToContainTextAsync("1 change,");
        await dashboard.Button("Redo").ClickAsync();
        await ClickMapAsync(page, across: 0.8);
        await page.Keyboard.PressAsync("Delete");
        await page.Keyboard.PressAsync("ArrowUp");
        await page.Keyboard.PressAsync("Enter");
        await page.GetByLabel("Role").SelectOptionAsync("charger");
        await Expect(page.GetByLabel("Changes")).ToContainTextAsync("3 changes");
        await Expect(page.GetByText("The site check finds nothing wrong")).ToBeVisibleAsync();
        await dashboard.AssertAccessibleAsync();
        await dashboard.Button("Apply").ClickAsync();
        await Expect(page.GetByText("The site is changed")).ToBeVisibleAsync();

        await dashboard.Link("Live").ClickAsync();
        await Expect(page.Locator(".legend")).ToContainTextAsync("Pickup");
        await dashboard.Button("New delivery…").ClickAsync();
        await Expect(page.Locator("#fleet-places option")).ToHaveCountAsync(2);
        await ClickMapAsync(page, across: 0.35);
        await ClickMapAsync(page, across: 0.65);
        await dashboard.Button("Submit").ClickAsync();

        var done = await server.UntilAsync<Page<TaskInfo>>("installations/rooms/tasks", tasks => tasks.Items is [{ Finished: true }]);
        Assert.Equal(("Stores to station-1", TaskState.Succeeded), (done.Items[0].Title, done.Items[0].State));
        Assert.Empty(dashboard.Errors);
    }

    private static FilePayload FileOf(string name, byte[] content) =>
        new() { Name = name, MimeType = "application/octet-stream", Buffer = content };

    /// <summary>As ROS saves it: 20 by 10 m, unknown round the edge, and a wall down the middle with a doorway 2 m wide.</summary>
    private static FilePayload TwoRooms()
    {
        var pixels = Enumerable.Range(0, Width * Height).Select(index => (index % Width, index / Width) switch
        {
            ( < 4 or >= Width - 4, _) or (_, < 4 or >= Height - 4) => (byte)205,
            ( < 7 or >= Width - 7, _) or (_, < 7 or >= Height - 7) => (byte)0,
            ( >= 198 and < 202, < 80 or >= 120) => (byte)0,
            _ => (byte)254,
        });
        return FileOf("rooms.pgm", [.. Encoding.ASCII.GetBytes($"P5\n{Width} {Height}\n255\n"), .. pixels]);
    }

    /// <param name="across">The share of the map's width, at half its height.</param>
    private static async Task ClickMapAsync(IPage page, double across)
    {
        var canvas = page.Locator("canvas[data-draw-ms]");
        var box = await canvas.BoundingBoxAsync();
        await canvas.ClickAsync(new() { Position = new() { X = (float)(across * box.Width), Y = box.Height / 2 } });
    }
}
