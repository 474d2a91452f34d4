// The generated types take what the server takes, and refuse each of these mistakes. The type check fails if one is let through.
import type { components } from "./swarmdeck.mjs";

type Schemas = components["schemas"];

export const sound: Schemas["TaskRequest"][] = [
  { type: "delivery", pickup: "dock", deliveryM: [1, 2] },
  { type: "sentry", places: ["dock", "lab"] },
  { type: "survey", method: "ucb" },
  { type: "campaign", capacity: 3 },
  { type: "retract" },
];

export const fleet: Schemas["InstallationSpec"] = { id: "hall", kind: "fleet", driver: { timeScale: 4 }, settings: { robotCount: 3 } };

// @ts-expect-error: there is no such type
export const unknownType: Schemas["TaskRequest"] = { type: "configure", fieldId: "a" };

// @ts-expect-error: fieldId is missing
export const missingKey: Schemas["TaskRequest"] = { type: "configureField" };

// @ts-expect-error: pickup is a delivery's key
export const otherTypesKey: Schemas["TaskRequest"] = { type: "park", pickup: "dock" };

// @ts-expect-error: robotCount is a fleet's setting
export const otherKindsSetting: Schemas["InstallationSpec"] = { id: "a", kind: "starbugs", settings: { robotCount: 3 } };

// @ts-expect-error: a delivery's result has no robots
export const otherTypesResult = (task: Schemas["TaskInfo"]) => task.type === "delivery" && task.result?.robots;
