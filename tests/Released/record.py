"""Records what a release stores and answers, for ReleasedStoreTests and ReleasedApiTests to hold every later build to.

    python3 tests/Released/record.py CHECKOUT POSTGRES_URL

CHECKOUT is the release, built in Release. POSTGRES_URL names an empty database, as postgresql://USER:PASSWORD@HOST:PORT/NAME.
The files go in a folder beside this script, named for the release's commit. Every password and key in them is made up for this purpose.
"""

import contextlib
import gzip
import hashlib
import json
import math
import os
import random
import sqlite3
import subprocess
import sys
import tempfile
import time
import urllib.parse
import urllib.request
from pathlib import Path

TOKEN = "a token for one recording"
PASSWORD = "a long test phrase"

checkout = Path(sys.argv[1])
commit = subprocess.check_output(["git", "-C", checkout, "rev-parse", "--short=7", "HEAD"], text=True).strip()
folder = Path(__file__).parent / commit
tool = ["dotnet", checkout / "src/Swarmdeck.Server/bin/Release/net10.0/Swarmdeck.Server.dll"]


class Server:
    def __init__(self, address):
        self.address = address
        self.exchanges = []

    def send(self, method, path, body=None, key=None):
        data = body.encode() if isinstance(body, str) else json.dumps(body).encode()
        headers = {"Authorization": f"Bearer {TOKEN}"} | ({"Idempotency-Key": key} if key else {})
        url = urllib.parse.urljoin(f"{self.address}/api/v1/", path)
        request = urllib.request.Request(url, None if body is None else data, headers, method=method)
        try:
            return urllib.request.urlopen(request).read()
        except urllib.error.HTTPError as error:
            sys.exit(f"{method} {path}: {error.read().decode()}")

    def get(self, path):
        return json.loads(self.send("GET", path))

    def post(self, path, body=None, key=None):
        return json.loads(self.send("POST", path, body, key) or "null")

    def until(self, path, condition):
        for _ in range(600):
            if condition(answer := self.get(path)):
                return answer
            time.sleep(0.1)
        sys.exit(f"{path} never came to the state wanted: {answer}")

    def submit(self, installation, body, key=None):
        task = self.post(f"installations/{installation}/tasks", body, key)
        self.exchanges.append({"installation": installation, "request": body, "key": key, "task": task})
        return task

    def run(self, installation, body, ending="succeeded"):
        task = self.until(f"tasks/{self.submit(installation, body)['id']}", lambda task: task["finished"])
        assert task["state"] == ending, task
        return task


@contextlib.contextmanager
def serve(data):
    command = [*tool, "serve", "--urls", "http://127.0.0.1:0", "--data", data, "--node-name", "recorder"]
    process = subprocess.Popen(command, env=os.environ | {"SWARMDECK_ADMIN_TOKEN": TOKEN}, stderr=subprocess.PIPE, text=True)
    try:
        link = next(line for line in process.stderr if "/sign-in?token=" in line)
        yield Server(link.strip().split("/sign-in")[0])
    finally:
        process.terminate()
        process.communicate()


def example(name):
    return (checkout / "examples" / name).read_text()


def seven_robots(pitch_mm):
    places = [(0, 0)] + [(pitch_mm * math.cos(math.pi * side / 3), pitch_mm * math.sin(math.pi * side / 3)) for side in range(6)]
    return "id,x_mm,y_mm\n" + "".join(f"{number},{x:.3f},{y:.3f}\n" for number, (x, y) in enumerate(places, 1))


def upload_field(server, name, radius_deg):
    dice = random.Random(name)
    rows = (f"T{n},{150 + dice.uniform(-radius_deg, radius_deg):.5f},{dice.uniform(-radius_deg, radius_deg):.5f}\n" for n in range(20))
    return server.post(f"fields?name={name}&ra=150&dec=0", "id,ra,dec\n" + "".join(rows))["id"]


def create(server, kind, **keys):
    server.post("installations", {"id": kind, "kind": kind, "driver": {"timeScale": 1000, "seed": 3}} | keys)


def work_fibres(server, kind, field):
    server.run(kind, {"type": "tweak"}, ending="failed")
    server.run(kind, {"type": "prepareRoutes", "fieldIds": [field]})
    server.run(kind, {"type": "configureField", "fieldId": field})
    server.run(kind, {"type": "tweak"})
    server.run(kind, {"type": "night", "fields": [{"fieldId": field, "exposureS": 10}]})
    server.run(kind, {"type": "park"})
    server.run(kind, {"type": "calibrateCamera"})


def work_starbugs(server):
    create(server, "starbugs", layout=seven_robots(22), settings={"toleranceUm": 5})
    field = upload_field(server, "Wide", 0.5)
    work_fibres(server, "starbugs", field)
    server.run("starbugs", {"type": "retract"})
    server.run("starbugs", {"type": "deploy"})
    server.post("installations/starbugs/robots/7/disable")
    return [{"type": "configureField", "fieldId": field}, {"type": "night", "fields": [{"fieldId": field, "exposureS": 10}]}]


def work_arms(server):
    create(server, "arms", layout=seven_robots(22.4), settings={"corrections": 3})
    field = upload_field(server, "Narrow", 0.12)
    work_fibres(server, "arms", field)
    server.run("arms", {"type": "planExposures", "fieldId": field, "exposures": 2})
    server.post("installations/arms/faults", {"type": "collision", "robotId": "2"})
    interrupted = server.submit("arms", {"type": "configureField", "fieldId": field})
    server.until("installations/arms", lambda now: now["state"] == "faulted")
    server.send("DELETE", "installations/arms/faults")
    server.run("arms", {"type": "clearCollision"})
    server.until(f"tasks/{interrupted['id']}", lambda task: task["finished"])
    server.post("installations/arms/faults", {"type": "silentRobot", "robotId": "3"})
    server.until("installations/arms/robots/3", lambda robot: robot["state"] == "silent")
    server.run("arms", {"type": "declarePose", "robotId": "3", "anglesDeg": [10, 170]})
    server.send("DELETE", "installations/arms/faults")
    return [{"type": "configureField", "fieldId": field}]


def work_fleet(server):
    create(server, "fleet", layout=example("fleet-site.geojson"), settings={"robotCount": 2})
    lane = server.get("installations/fleet/scene")["details"]["map"]["lanes"][0]["id"]
    server.run("fleet", {"type": "closeLane", "lane": lane})
    server.run("fleet", {"type": "openLane", "lane": lane})
    server.run("fleet", {"type": "addObstacle", "cornersM": [[6, 6], [7, 6], [7, 7]]})
    server.run("fleet", {"type": "clearObstacle", "atM": [6.8, 6.2]})
    server.run("fleet", {"type": "addRobot", "id": "spare", "speedMPerS": 1.2})
    server.run("fleet", {"type": "delivery", "pickup": "dock", "delivery": "lab", "priority": 2, "deadlineS": 600})
    server.run("fleet", {"type": "deliveries", "csv": "pickup,delivery\nlab,store\nstore,dock\n"})
    server.run("fleet", {"type": "sentry", "places": ["dock", "store"], "laps": 1})
    server.run("fleet", {"type": "inspection", "places": ["lab", "store"], "dwellS": 2})
    server.run("fleet", {"type": "coverage", "pointsM": [[20, 14], [26, 14], [26, 16], [20, 16]]})
    server.run("fleet", {"type": "removeRobot", "robotId": "spare"})
    return [
        {"type": "delivery", "pickup": "store", "delivery": "dock"},
        {"type": "deliveries", "csv": "pickup,delivery\nlab,dock\n"},
        {"type": "inspection", "places": ["lab", "store"]},
    ]


def work_survey(server):
    create(server, "survey", layout=example("ducts.geojson"))
    survey = server.run("survey", {"type": "survey", "maxSamples": 12})
    server.run("survey", {"type": "map", "surveyId": survey["id"], "next": 2})
    server.run("survey", {"type": "retract"})
    return [{"type": "survey", "maxSamples": 8, "compareWith": survey["id"]}]


def work_orbit(server):
    create(server, "orbit")
    server.run("orbit", {"type": "campaign", "elements": "".join(example("generated-debris.tle").splitlines(True)[:36]), "capacity": 2})
    server.run("orbit", {"type": "collect"})
    return [{"type": "restock", "seed": 2}, {"type": "collect"}]


def work_people(server):
    server.post("people", {"name": "night-operator", "password": PASSWORD, "grants": [{"role": "operator", "installationId": "starbugs"}]})
    server.post("tokens", {"name": "scheduler", "grants": [{"role": "scheduler"}]})
    # No critical request is ever raised for the collector here, so this address is never called.
    server.post("webhooks", {"url": "http://127.0.0.1:9/never", "leastSeverity": "critical", "installationId": "orbit"})
    first, second = [request["id"] for request in server.get("attention")["items"] if request["code"] == "taskFailed"]
    server.post(f"attention/{first}/comments", {"text": "No field was in place yet."})
    server.post(f"attention/{first}/acknowledge")
    server.post(f"attention/{second}/resolve", {"text": "Configured a field first."})


def stored_answers(server, kinds):
    """The answer of every route that reads from the store, by path."""
    paths = ["fields", "people", "tokens", "webhooks", "incidents", "audit?limit=1000", "events?limit=1000", "tasks?limit=1000", "attention"]
    for collection in ["fields", "tasks", "attention"]:
        paths += [f"{collection}/{item['id']}" for item in server.get(f"{collection}?limit=1000")["items"]]
    for kind in kinds:
        begin = urllib.parse.quote(server.get(f"installations/{kind}/recording")["from"])
        paths += [f"installations/{kind}/{part}" for part in ["spec", "calibrations?limit=1000", f"recording/scene?at={begin}"]]
        paths.append(f"installations/{kind}/recording/clip?at={begin}")
    return {path: server.get(path) for path in paths}


def write(name, content):
    (folder / name).write_bytes(gzip.compress(content, mtime=0))


def record(data):
    kinds = {"starbugs": work_starbugs, "arms": work_arms, "fleet": work_fleet, "survey": work_survey, "orbit": work_orbit}
    with serve(data) as server:
        for kind, work in kinds.items():
            queued = work(server)
            server.post(f"installations/{kind}/stop")
            for number, body in enumerate(queued):
                server.submit(kind, body, key=f"{kind}-{number}")
        work_people(server)

        span = server.until("installations/starbugs/recording", lambda span: "to" in span)
        incident = server.send("GET", f"installations/starbugs/recording/export?from={span['from']}&to={span['to']}")
        (folder / "starbugs.incident").write_bytes(incident)

        answers = stored_answers(server, kinds)
        files = [f"{path}/files/{name}" for path, answer in answers.items() if path.startswith("tasks/") for name in answer["files"]]
        hashes = {path: hashlib.sha256(server.send("GET", path)).hexdigest() for path in files}
        write("answers.json.gz", json.dumps({"answers": answers, "files": hashes, "submissions": server.exchanges}).encode())
        write("openapi.json.gz", server.send("GET", "/openapi/v1.json"))


def keep_stores(data, postgres_url):
    backup = folder / "store.backup"
    subprocess.run([*tool, "backup", backup, "--data", data], check=True)
    with contextlib.closing(sqlite3.connect(Path(data) / "swarmdeck.db")) as store:
        store.execute("VACUUM")
    write("swarmdeck.db.gz", (Path(data) / "swarmdeck.db").read_bytes())

    url = urllib.parse.urlparse(postgres_url)
    connection = f"Host={url.hostname};Port={url.port};Username={url.username};Password={url.password};Database={url.path[1:]}"
    subprocess.run([*tool, "restore", backup, "--database", connection], check=True)
    dump = subprocess.check_output(["pg_dump", "--inserts", "--no-owner", "--no-privileges", postgres_url])

    # Lines that begin with a backslash are for psql alone, and the tests load the dump without it.
    write("postgres.sql.gz", b"".join(line for line in dump.splitlines(True) if not line.startswith(b"\\")))


folder.mkdir(exist_ok=True)
with tempfile.TemporaryDirectory() as scratch:
    record(scratch)
    keep_stores(scratch, sys.argv[2])
