// What each thread of the pool runs.

import { on } from "node:events";
import { type MessagePort, parentPort, workerData } from "node:worker_threads";
import { localContext, type Task } from "./context.js";
import { Control } from "./control.js";
import { claim, isClaimed, unitIn } from "./parcel.js";
import type { JobOrder, Order, Reply, ThreadData } from "./pool.js";
import { statistics } from "./statistics.js";
import { tune } from "./tuning.js";

const { limits, engine, seed, tuning, memory } = workerData as ThreadData;
tune(tuning);
const port = parentPort as MessagePort;
const control = new Control(memory);
const budget = {
  ...limits,
  shouldStop: () => control.isStopped(),
  shouldStopSelecting: () => control.cutReason !== undefined,
};
const context = localContext({ engine, seed, budget });
const kept = new Map<number, unknown>();
const jobs = new Map<number, JobOrder & { run?: (unit: unknown) => unknown }>();

async function start({ module, name, fields, total }: JobOrder): Promise<(unit: unknown) => unknown> {
  const task = ((await import(module)) as Record<string, Task<unknown, unknown, unknown>>)[name];
  const shared = Object.fromEntries(fields.map(({ name, key, value }) => [name, key ? kept.get(key) : value]));
  return task(shared, context, control.progress(total));
}

for await (const [order] of on(port, "message") as AsyncIterable<[Order]>) {
  if (order.kind === "job") {
    for (const { key, value } of order.fields) if (key && value) kept.set(key, value);
    jobs.set(order.job, order);
  } else if (order.kind === "end") jobs.delete(order.job);
  else if (order.kind === "forget") kept.delete(order.key);
  else {
    const job = jobs.get(order.job);
    if (!job || isClaimed(order.parcel)) continue;
    // Before the claim, so that no thread waits for another to get ready.
    job.run ??= await start(job);
    if (!claim(order.parcel)) continue;
    const part = await job.run(unitIn(order.parcel));
    port.postMessage({ ticket: order.ticket, part, tally: statistics.take() } satisfies Reply);
  }
}
