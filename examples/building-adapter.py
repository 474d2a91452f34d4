#!/usr/bin/env python3
"""An adapter for a fleet's doors and lifts (docs/buildings.md), over REST or, with the package paho-mqtt, over MQTT.

    python3 building-adapter.py --http 8090 --door store-door --door ward-door --lift lift=ground,upper
    python3 building-adapter.py --mqtt 1883 --door store-door --door ward-door --lift lift=ground,upper

`Adapter` is the interface. `ToyDoor` and `ToyLift` stand in for a building's controllers: put your own in their place.
Over REST it listens on loopback, and asks for the token in SWARMDECK_BUILDING_TOKEN if that is set.
"""
import argparse
import hmac
import json
import os
import threading
import time
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

# No request is delayed for this long. After it the order is forgotten, so that a server whose clock was set back is obeyed again.
ORDER_KEPT_S = 60


class ToyDoor:
    """Takes some seconds to open and to close."""

    def __init__(self, seconds):
        self._seconds = seconds
        self._is_held = False
        self._at_rest = 0

    def hold(self, level):
        if not self._is_held:
            self._is_held = True
            self._at_rest = time.monotonic() + self._seconds

    def release(self):
        if self._is_held:
            self._is_held = False
            self._at_rest = time.monotonic() + self._seconds

    def state(self):
        """Read the sensors here. Never answer from what was commanded, as this toy must."""
        if time.monotonic() < self._at_rest:
            return {"door": "moving"}
        return {"door": "open" if self._is_held else "closed"}


class ToyLift(ToyDoor):
    """Takes as long for a ride as for its doors."""

    def __init__(self, seconds, levels):
        super().__init__(seconds)
        self._levels = levels
        self._level = levels[0]
        self._arrives = 0

    def hold(self, level):
        if level == self._level:
            super().hold(level)
        elif level in self._levels:
            self._level = level
            self._is_held = True
            self._arrives = time.monotonic() + self._seconds
            self._at_rest = self._arrives + self._seconds

    def state(self):
        if time.monotonic() < self._arrives:
            return {"door": "closed"}
        return {**super().state(), "level": self._level}


class Adapter:
    """Turns each request into its answer."""

    def __init__(self, fixtures):
        self._fixtures = fixtures  # By (kind, id).
        self._holds = {}  # By the same: the sequence of the hold in force.
        self._obeyed = {}  # By the same: the (epoch, sequence) of the last hold or release, and when that came.
        self._lock = threading.Lock()

    def answer(self, request):
        key = (request["kind"], request["id"])
        answer = {"kind": request["kind"], "id": request["id"], "sequence": request["sequence"]}
        if key not in self._fixtures:
            return {**answer, "fault": "the adapter does not know it"}
        with self._lock:
            if request["action"] in ("hold", "release") and self._is_newest(key, request):
                self._obey(key, request)
            return {**answer, "hold": self._holds.get(key), **self._fixtures[key].state()}

    def _is_newest(self, key, request):
        """A release that comes late must not close a door that has been held again since."""
        order, came = self._obeyed.get(key, ((0, 0), 0))
        return (request["epoch"], request["sequence"]) > order or time.monotonic() > came + ORDER_KEPT_S

    def _obey(self, key, request):
        self._obeyed[key] = ((request["epoch"], request["sequence"]), time.monotonic())
        if request["action"] == "hold":
            self._holds[key] = request["sequence"]
            self._fixtures[key].hold(request.get("level"))
        else:
            self._holds.pop(key, None)
            self._fixtures[key].release()

    def reply(self, body):
        """The answer as JSON; None if the body is no request."""
        try:
            return json.dumps(self.answer(json.loads(body))).encode()
        except (ValueError, KeyError, TypeError):
            return None


def serve_rest(adapter, port):
    token = os.environ.get("SWARMDECK_BUILDING_TOKEN")

    class Handler(BaseHTTPRequestHandler):
        def do_POST(self):
            body = self.rfile.read(int(self.headers.get("Content-Length", 0)))
            if token and not hmac.compare_digest(self.headers.get("Authorization", "").encode(), f"Bearer {token}".encode()):
                return self.send_error(401)
            reply = adapter.reply(body)
            if reply is None:
                return self.send_error(400)
            self.send_response(200)
            self.send_header("Content-Type", "application/json")
            self.send_header("Content-Length", str(len(reply)))
            self.end_headers()
            self.wfile.write(reply)

        def log_message(self, *_):
            pass

    # Every door is asked at once after a start.
    ThreadingHTTPServer.request_queue_size = 64
    server = ThreadingHTTPServer(("127.0.0.1", port), Handler)
    print(f"Listening at http://127.0.0.1:{server.server_port}/", flush=True)
    server.serve_forever()


def serve_mqtt(adapter, host, port, topic):
    from paho.mqtt import subscribe

    def on_request(client, _, message):
        reply = adapter.reply(message.payload)
        if reply is not None:
            client.publish(f"{topic}/answer", reply)

    print(f"Answering {topic}/request on {host}:{port}", flush=True)
    subscribe.callback(on_request, f"{topic}/request", hostname=host, port=port)


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    way = parser.add_mutually_exclusive_group(required=True)
    way.add_argument("--http", type=int, metavar="PORT", help="listen on this port")
    way.add_argument("--mqtt", type=int, metavar="PORT", help="use the broker on this port")
    parser.add_argument("--host", default="127.0.0.1", help="the broker's")
    parser.add_argument("--topic", default="swarmdeck/building")
    parser.add_argument("--door", action="append", default=[], metavar="ID")
    parser.add_argument("--lift", action="append", default=[], metavar="ID=LEVEL,LEVEL")
    parser.add_argument("--seconds", type=float, default=3, help="how long the toys take to move")
    options = parser.parse_args()

    fixtures = {("door", name): ToyDoor(options.seconds) for name in options.door}
    for lift in options.lift:
        name, levels = lift.split("=")
        fixtures["lift", name] = ToyLift(options.seconds, levels.split(","))
    if options.http is not None:
        serve_rest(Adapter(fixtures), options.http)
    else:
        serve_mqtt(Adapter(fixtures), options.host, options.mqtt, options.topic)


if __name__ == "__main__":
    main()
