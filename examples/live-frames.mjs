// Prints an installation's robots from live frames, with SignalR's own JavaScript client.
//   npm install @microsoft/signalr
//   SWARMDECK_TOKEN=... node live-frames.mjs http://127.0.0.1:5080 INSTALLATION [FRAMES]
import { HubConnectionBuilder, LogLevel } from "@microsoft/signalr";

const [server, installation, count = "10"] = process.argv.slice(2), token = process.env.SWARMDECK_TOKEN ?? "";
const hub = new HubConnectionBuilder()
  .withUrl(new URL("/hubs/live", server).href, { accessTokenFactory: () => token })
  .configureLogging(LogLevel.Warning)
  .build();
await hub.start();

let scene, seen = 0;
for (let n = 0; n < Number(count); n++) {
  const frame = await hub.invoke("NextFrame", installation, seen);
  seen = frame.sequence;
  if (frame.sceneVersion !== scene?.version) {
    const response = await fetch(new URL(`/api/v1/installations/${installation}/scene`, server), { headers: { Authorization: `Bearer ${token}` } });
    scene = await response.json();
  }

  // Each robot's row is the index of its state, then one number for each channel.
  const bytes = Buffer.from(frame.data, "base64"), stride = scene.channels.length + 1;
  const robots = scene.robotIds.map((id, robot) => {
    const number = column => bytes.readFloatLE(4 * (robot * stride + column));
    return { id, state: scene.states[number(0)], ...Object.fromEntries(scene.channels.map((name, channel) => [name, number(channel + 1)])) };
  });
  console.log(JSON.stringify({ sequence: frame.sequence, robots }));
}
await hub.stop();
