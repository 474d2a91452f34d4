#!/usr/bin/env python3
"""Runs a night through REST, playing the telescope and the spectrograph itself. Needs only the standard library.

    SWARMDECK_TOKEN=... python3 scheduler.py INSTALLATION FILE,RA,DEC,EXPOSURE_S [FILE,RA,DEC,EXPOSURE_S ...]
"""
import argparse
import json
import os
import sys
import time
import urllib.error
import urllib.parse
import urllib.request
import uuid
from pathlib import Path

parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
parser.add_argument("--server", default="http://127.0.0.1:5080")
parser.add_argument("installation")
parser.add_argument("tiles", nargs="+", metavar="FILE,RA,DEC,EXPOSURE_S")
args = parser.parse_args()
token = os.environ.get("SWARMDECK_TOKEN") or sys.exit("Set SWARMDECK_TOKEN.")


def call(path, body=None, **query):
    """A GET, or a POST if there is a body. The idempotency key makes it safe to try again while the server restarts."""
    request = urllib.request.Request(
        f"{args.server.rstrip('/')}/api/v1/{path}?{urllib.parse.urlencode(query)}",
        data=json.dumps(body).encode() if isinstance(body, dict) else body,
        headers={"Authorization": f"Bearer {token}", "Idempotency-Key": str(uuid.uuid4())})
    for _ in range(60):
        try:
            with urllib.request.urlopen(request, timeout=90) as response:
                return json.load(response)
        except urllib.error.HTTPError as error:
            if error.code not in (429, 503):
                sys.exit(f"{path}: {json.load(error).get('detail', error.reason)}")
        except OSError:
            pass
        time.sleep(2)
    sys.exit(f"{args.server} does not answer.")


def expose(seconds):
    """Swarmdeck moves no fibre between these two calls. A real scheduler opens and closes its shutter here."""
    call(f"installations/{args.installation}/exposure", {"state": "exposing"})
    time.sleep(seconds)
    call(f"installations/{args.installation}/exposure", {"state": "done"})


entries = []
for tile in args.tiles:
    path, ra, dec, exposure_s = tile.rsplit(",", 3)
    field = call("fields", Path(path).read_bytes(), name=Path(path).stem, ra=ra, dec=dec)
    entries.append({"fieldId": field["id"], "exposureS": float(exposure_s)})

cursor = call("events", after="now")["next"]
night = call(f"installations/{args.installation}/tasks", {"type": "night", "handshake": "external", "fields": entries})
exposed = set()
while not night["finished"]:
    events = call("events", after=cursor, installationId=args.installation, waitS=60)
    cursor = events["next"]
    for event in events["items"]:
        if event["type"] != "installation" and event.get("detail"):
            print(event["time"][11:19], event["detail"], flush=True)

    night = call(f"tasks/{night['id']}")
    report = night.get("result", {})
    # A field that was broken off is configured again, so each attempt has its own place in the timeline.
    if report.get("phase") == "configured" and (attempt := report["timeline"][-1]["fromS"]) not in exposed:
        exposed.add(attempt)
        expose(next(entry["exposureS"] for entry in night["parameters"]["fields"] if entry["id"] == report["current"]["entryId"]))

print(f"{night['detail']}; seconds lost: {night.get('result', {}).get('lostS') or 'none'}")
sys.exit(night["state"] != "succeeded")
