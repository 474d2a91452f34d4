using Microsoft.AspNetCore.Components.Web;
using Microsoft.AspNetCore.Components.WebAssembly.Hosting;
using MudBlazor.Services;
using Swarmdeck.Contracts;
using Swarmdeck.Web;
using Swarmdeck.Web.Client;

var builder = WebAssemblyHostBuilder.CreateDefault(args);
builder.RootComponents.Add<App>("#app");
builder.RootComponents.Add<HeadOutlet>("head::after");
builder.Services.AddMudServices();
builder.Services.AddSingleton(
    new HttpClient { BaseAddress = new Uri(builder.HostEnvironment.BaseAddress), Timeout = TimeSpan.FromMinutes(15) });
builder.Services.AddSingleton<SwarmdeckClient>();
builder.Services.AddSingleton<KindCache>();
builder.Services.AddSingleton<LiveLink>();
builder.Services.AddSingleton<RoomWatch>();
builder.Services.AddSingleton<Notices>();
builder.Services.AddSingleton<Stopper>();
builder.Services.AddSingleton<AdapterTokens>();
await builder.Build().RunAsync();
