#!/usr/bin/env python3
"""A Starbug adapter for the remote-driver protocol (docs/hardware.md). It needs the package websocket-client.

    SWARMDECK_DRIVER_TOKEN=TOKEN python3 adapter.py ws://127.0.0.1:5080/api/v1/installations/toy/driver

`Adapter` is the protocol, and suits any kind. `ToyPlate` stands in for electronics and a camera: put your own in its place.
It takes the bugs' homes from the installation, which adapter-plate.json describes.
"""
import cmath
import csv
import json
import math
import os
import sys
import threading
import time

import websocket

HEARTBEAT_S = 0.5
LONGEST_SILENCE_S = 3


class ToyPlate:
    """Ideal bugs under a perfect camera. Each public method is a command, and places are complex numbers in mm."""

    TRIPLET_MM = [cmath.rect(2, math.radians(degrees)) for degrees in (0, 105, 225)]
    STEP_MM_AT_VOLTS = {180: 0.020, 70: 0.002}
    TURN_STEP_DEG = 0.15
    PX_PER_MM = 12.5
    CENTRE_PX = complex(3287.5, 2191.5)

    def __init__(self, installation):
        rows = csv.DictReader(installation["layout"].splitlines())
        self._homes = {row["bug_id"]: complex(float(row["x_mm"]), float(row["y_mm"])) for row in rows}
        self._fiducials = [complex(*place) for place in installation["settings"]["fiducialsMm"]]
        self._bugs = {}  # By id, while deployed: its place, and its heading as a unit number.
        self._lit = []
        self._fiducials_lit = True

    def halt(self, **_):
        pass  # Cut the drive here. These bugs finish each move at once.

    def light(self, ids, fiducials=True, **_):
        self._lit = ids
        self._fiducials_lit = fiducials

    def deploy(self, **_):
        self._bugs = {bug: (home, 1) for bug, home in self._homes.items()}

    def retract(self, **_):
        self._bugs = {}

    def move(self, moves, **_):
        for move in moves:
            place, heading = self._bugs[move["id"]]
            place += heading * complex(move["xSteps"], move["ySteps"]) * self.STEP_MM_AT_VOLTS[move["voltageV"]]
            heading *= cmath.rect(1, math.radians(move["turnSteps"] * self.TURN_STEP_DEG))
            self._bugs[move["id"]] = (place, heading)

    def measure(self, **_):
        # A real camera first waits for the last move to end.
        poses = [self._bugs[bug] for bug in self._lit if bug in self._bugs]
        lights = [place + heading * fibre for place, heading in poses for fibre in self.TRIPLET_MM]
        lights += self._fiducials if self._fiducials_lit else []
        return {"spotsPx": [self._pixel(light) for light in lights], "vacuumKpa": 60, "deployed": bool(self._bugs)}

    def gridViews(self, **_):
        dots = [complex(x, y) for x in range(-75, 76, 10) for y in range(-75, 76, 10)]
        return {"views": [{"dots": [{"gridMm": [dot.real, dot.imag], "seenPx": self._pixel(dot)} for dot in dots]}]}

    def _pixel(self, place):
        pixel = self.CENTRE_PX + place * self.PX_PER_MM
        return [pixel.real, pixel.imag]


class Adapter:
    def __init__(self):
        self.robots = None
        self.epoch = 0  # The highest seen, over all connections.

    def serve(self, socket):
        """Obeys the server until the connection ends, or falls silent for the socket's timeout."""
        hello = json.loads(socket.recv())
        self.admit(hello["epoch"])
        self.robots = self.robots or ToyPlate(hello["installation"])
        socket.send(json.dumps({"type": "hello", "protocol": 1}))

        # Heartbeats have a thread of their own, so that they go on during a slow command.
        threading.Thread(target=beat, args=[socket], daemon=True).start()
        while True:
            message = json.loads(socket.recv())
            if message["type"] == "command":
                socket.send(json.dumps({"type": "reply", "id": message["id"], **self.obey(message)}))

    def admit(self, epoch):
        if epoch < self.epoch:
            raise ValueError(f"epoch {epoch} is older than {self.epoch}")
        self.epoch = epoch

    def obey(self, command):
        try:
            self.admit(command["epoch"])
            if command["name"].startswith("_") or not hasattr(self.robots, command["name"]):
                raise ValueError(f"there is no command {command['name']}")
            return {"result": getattr(self.robots, command["name"])(**command["args"]) or {}}
        except (KeyError, TypeError, ValueError) as error:
            return {"error": str(error)}


def beat(socket):
    try:
        while True:
            socket.send(json.dumps({"type": "heartbeat"}))
            time.sleep(HEARTBEAT_S)
    except (OSError, websocket.WebSocketException):
        pass  # The connection has ended, which serve finds out too.


def main(url):
    adapter = Adapter()
    header = [f"Authorization: Bearer {os.environ['SWARMDECK_DRIVER_TOKEN']}"]
    while True:
        socket = websocket.WebSocket(enable_multithread=True)
        try:
            socket.connect(url, header=header, timeout=LONGEST_SILENCE_S)
            adapter.serve(socket)
        except (OSError, ValueError, websocket.WebSocketException) as error:
            print(f"Halting, and connecting again: {error}", file=sys.stderr)
        finally:
            if adapter.robots:
                adapter.robots.halt()
            socket.shutdown()
        time.sleep(HEARTBEAT_S)


if __name__ == "__main__":
    main(sys.argv[1])
