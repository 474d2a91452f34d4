// vda-5050-lib's virtual vehicles, each behind a radio link of its own that can fail, for a broker on loopback.
//   node unreliable-vehicles.cjs PORT COUNT TIME_LAPSE
// Vehicle i is virtual/agv<i>, and begins at (0, 2i). Each line of input is "FAULT i SECONDS", where the fault is gap, pause or reboot.
// It prints READY, and then what is true: "PICKED x y" and "DROPPED x y" for each load, and "TOUCH" if two vehicles do.
const net = require("net");
const readline = require("readline");
const { AgvController, VirtualAgvAdapter } = require("vda-5050-lib");

const [brokerPort, count, timeLapse] = process.argv.slice(2).map(Number);
const diameterM = 0.7;

/** @param {number} seconds */
const sleep = seconds => new Promise(resolve => setTimeout(resolve, 1000 * seconds));

class WatchedAdapter extends VirtualAgvAdapter {
  _loadAdded() {
    console.log("PICKED", this.vehicleState.position.x, this.vehicleState.position.y);
    return super._loadAdded();
  }

  _loadRemoved() {
    console.log("DROPPED", this.vehicleState.position.x, this.vehicleState.position.y);
    return super._loadRemoved();
  }
}

/** Passes a vehicle's connections on to the broker. */
class Radio {
  /** @type {Set<net.Socket>} */
  sockets = new Set();
  isDown = false;
  server = net.createServer(near => {
    if (this.isDown) return near.destroy();
    const far = net.connect(brokerPort, "127.0.0.1");
    for (const [from, to] of [[near, far], [far, near]]) {
      this.sockets.add(from);
      from.on("data", data => this.isDown || to.write(data));
      from.on("error", () => to.destroy());
      from.on("close", () => {
        this.sockets.delete(from);
        to.destroy();
      });
    }
  });

  /** @returns {Promise<number>} Its port. */
  listen() {
    return new Promise(resolve => this.server.listen(0, "127.0.0.1", () => resolve(this.server.address().port)));
  }

  cut() {
    this.sockets.forEach(socket => socket.destroy());
  }
}

class Vehicle {
  radio = new Radio();
  isFaulty = false;

  /** @param {number} index */
  constructor(index) {
    this.index = index;
  }

  get adapter() {
    return this.controller._agvAdapter;
  }

  /** @param {{x: number, y: number, theta: number}} at @param {object} [load] */
  async boot(at, load) {
    const port = await this.radio.listen();
    const client = { interfaceName: "uagv", vdaVersion: "2.0.0", transport: { brokerUrl: `mqtt://127.0.0.1:${port}` } };
    const body = { initialPosition: { mapId: "local", x: at.x, y: at.y, theta: at.theta, lastNodeId: "0" }, timeLapse, tickRate: 20 };
    for (;;) {
      const controller = new AgvController(
        { manufacturer: "virtual", serialNumber: `agv${this.index}` }, client, { agvAdapterType: WatchedAdapter }, body);
      try {
        await controller.start();
      } catch {
        await sleep(1);
        continue;
      }
      this.controller = controller;
      this.adapter.vehicleState.currentLoad = load;
      return controller.updatePartialState({ loads: load ? [load] : [] }, true);
    }
  }

  /** All that is sent either way is lost, and only afterwards does either end learn of it. @param {number} seconds */
  async gap(seconds) {
    this.radio.isDown = true;
    await sleep(seconds);
    this.radio.isDown = false;
    this.radio.cut();
  }

  /** As by the button on the vehicle. @param {number} seconds */
  async pause(seconds) {
    this.press("startPause");
    await sleep(seconds);
    this.press("stopPause");
  }

  /** It loses its order and its actions, and keeps its place and its load. @param {number} seconds */
  async reboot(seconds) {
    const { position, currentLoad } = this.adapter.vehicleState;
    this.radio.isDown = true;
    this.radio.cut();
    this.radio.server.close();
    clearInterval(this.adapter._tickIntervalId);
    this.controller.stop().catch(() => {});
    await sleep(seconds);
    this.radio = new Radio();
    await this.boot(position, currentLoad);
  }

  /** @param {string} actionType */
  press(actionType) {
    const header = { headerId: 0, timestamp: new Date().toISOString(), version: "2.0.0", ...this.controller.agvId };
    const actions = [{ actionType, actionId: this.controller.createUuid(), blockingType: "HARD" }];
    this.controller._processInstantActions({ ...header, actions, instantActions: actions });
  }
}

async function main() {
  const vehicles = Array.from({ length: count }, (_, index) => new Vehicle(index));
  await Promise.all(vehicles.map(vehicle => vehicle.boot({ x: 0, y: 2 * vehicle.index, theta: 0 })));
  console.log("READY");

  setInterval(() => {
    const places = vehicles.map(vehicle => vehicle.adapter.vehicleState.position);
    if (places.some((one, k) => places.slice(k + 1).some(other => Math.hypot(one.x - other.x, one.y - other.y) < diameterM)))
      console.log("TOUCH");
  }, 50);

  for await (const line of readline.createInterface({ input: process.stdin })) {
    const [fault, index, seconds] = line.split(" ");
    const vehicle = vehicles[Number(index)];
    if (vehicle.isFaulty) continue;
    vehicle.isFaulty = true;
    vehicle[fault](Number(seconds)).then(() => (vehicle.isFaulty = false));
  }
  process.exit(0);
}

// The library lets a promise fail whenever it publishes while it is being stopped.
process.on("unhandledRejection", error => console.log("REJECTED", String(error)));
main();
