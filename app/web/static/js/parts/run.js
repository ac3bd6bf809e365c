// A job on show: its latest state, its trace so far, and the card that tells how it stands.

import { follow } from "../api/follow.js";
import { getJob } from "../api/routes.js";
import { Trace } from "../charts/trace.js";
import { hasEnded } from "../jobs.js";
import { sleep, visible } from "../timing.js";
import { statusCard } from "./status.js";

const QUIET_SECONDS = 0.5;

export class Run {
  trace = new Trace();

  constructor(job, heading) {
    this.job = job;
    this.status = statusCard(heading);
    this.status.update(job, this.trace);
  }

  /** Keep up with the job, calling `onChange` at each step. Resolves when it has ended. */
  async follow(signal, onChange) {
    const change = (fields) => {
      Object.assign(this.job, fields);
      this.status.update(this.job, this.trace);
      onChange();
    };
    const onTrace = ({ rows, progress }) => {
      this.trace.add(rows);
      change({ progress });
    };
    for (const type of ["disconnect", "reconnect"]) {
      addEventListener(type, () => change({}), { signal });
    }
    this.#askWhileQuiet(signal, change).catch(() => {}); // What stops this stops the events too.
    await follow(this.job.id, signal, { onJob: change, onTrace });
  }

  /** Progress comes with rows, so a job that gives none has to be asked. */
  async #askWhileQuiet(signal, change) {
    while (!hasEnded(this.job)) {
      const rowsBefore = this.trace.length;
      await sleep(QUIET_SECONDS, signal);
      await visible();
      if (this.job.state !== "running" || this.trace.length > rowsBefore) continue;
      const { progress } = await getJob(this.job.id, signal);
      change({ progress });
    }
  }
}
