// Configures one field and then observes it as a night, through a client that is generated from the OpenAPI document.
//
//     npm install openapi-fetch openapi-typescript typescript@5 @types/node
//     npx openapi-typescript ../docs/openapi.json --output swarmdeck.d.mts
//     npx tsc --strict --skipLibCheck --module nodenext scheduler.mts
//     SWARMDECK_TOKEN=... node scheduler.mjs http://127.0.0.1:5080 INSTALLATION galaxies.csv 150 -30
import { randomUUID } from "node:crypto";
import { readFile } from "node:fs/promises";
import createClient from "openapi-fetch";
import type { components, paths } from "./swarmdeck.mjs";

type Schemas = components["schemas"];

const [baseUrl, installation, catalogue, ra, dec] = process.argv.slice(2);
const api = createClient<paths>({ baseUrl, headers: { Authorization: `Bearer ${process.env.SWARMDECK_TOKEN}` } });

function answer<T>(reply: { data?: T; error?: Schemas["Problem"] }): T {
  if (reply.data === undefined) throw new Error(reply.error?.detail ?? "The server gave no answer.");
  return reply.data;
}

/** Submits a task, and waits until it has succeeded. */
async function run(request: Schemas["TaskRequest"]) {
  const params = { path: { id: installation }, header: { "Idempotency-Key": randomUUID() } };
  let task = answer(await api.POST("/api/v1/installations/{id}/tasks", { params, body: request }));
  while (!task.finished) {
    task = answer(await api.GET("/api/v1/tasks/{id}", { params: { path: { id: task.id }, query: { waitS: 30 } } }));
  }
  if (task.state !== "succeeded") throw new Error(`${task.title}: ${task.detail}`);
  return task;
}

const field = answer(await api.POST("/api/v1/fields", {
  params: { query: { ra: Number(ra), dec: Number(dec) } },
  body: await readFile(catalogue, "utf8"),
  bodySerializer: text => text,
}));
field.warnings.forEach(warning => console.warn(warning));

// A task's type says what its result is.
const configured = await run({ type: "configureField", fieldId: field.id });
if (configured.type === "configureField" && configured.result) {
  const placed = configured.result.robots.filter(robot => robot.status === "onTarget");
  console.log(`${placed.length} of ${configured.result.assigned} fibres are on target.`);
}

const night = await run({ type: "night", fields: [{ fieldId: field.id, exposureS: 60 }] });
if (night.type === "night" && night.result) {
  console.log(`The night observed ${night.result.fieldsDone} field in ${night.result.durationS.toFixed(0)} s.`);
}
