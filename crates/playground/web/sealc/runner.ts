// The page's end of one worker. WebAssembly cannot be interrupted, so a job is stopped by replacing the worker.

import type { FromWorker, Jobs, Progress, ToWorker } from "./protocol";

/** The name of the worker's script, which `build.ts` supplies. */
declare const WORKER_SCRIPT: string;

/** How long a job may run, in ms, before a newer one has it stopped instead of waiting for it. */
const GRACE_PERIOD = 250;

/** The reason why a job gave no result. */
export class Interruption extends Error {
  constructor(
    /** A job is `outdated` if a newer one has taken its place, and `stopped` if the user asked for that. */
    readonly kind: "outdated" | "stopped" | "crashed",
    /** A sentence for the user. */
    message = "Stopped.",
  ) {
    super(message);
  }
}

/** A job that has been sent to the worker. */
interface Job extends PromiseWithResolvers<unknown> {
  /** What the job does, such as "Checking". */
  label: string;
  /** When it was sent, by `performance.now()`. */
  start: number;
  progress?: Progress;
}

export class Runner {
  /** How many times the worker has been replaced. A new one knows nothing of the earlier jobs. */
  generation = 0;
  private worker: Worker | undefined;
  /** The unfinished jobs, in the order in which the worker answers them. */
  private jobs: Job[] = [];
  /** How many calls of `runLatest` there have been, so that each can tell whether it is still the latest. */
  private calls = 0;
  /** The number of the call that was the latest when the user last stopped a job. */
  private stoppedCall = 0;

  constructor(private readonly module: Promise<WebAssembly.Module>) {}

  /** The job that the worker is busy with. */
  get current(): Pick<Job, "label" | "start" | "progress"> | undefined {
    return this.jobs[0];
  }

  /** Runs a job after those that are under way. It fails with an {@link Interruption} if it is cut short. */
  async run<Kind extends keyof Jobs>(
    label: string,
    kind: Kind,
    input: Jobs[Kind]["input"],
  ): Promise<Jobs[Kind]["output"]> {
    return this.send(await this.module, label, kind, input);
  }

  /**
   * Runs a job in place of all earlier ones. Each of those is cancelled unless it finishes within the
   * grace period. The `input` is computed once the worker is free.
   */
  async runLatest<Kind extends keyof Jobs>(
    label: string,
    kind: Kind,
    input: () => Jobs[Kind]["input"],
  ): Promise<Jobs[Kind]["output"]> {
    const call = ++this.calls;
    const module = await this.module;
    await this.finishOrCancelJobs();
    if (call !== this.calls) throw new Interruption("outdated");
    if (call === this.stoppedCall) throw new Interruption("stopped");
    return this.send(module, label, kind, input());
  }

  /** Gives up on every job, since nobody waits for its result any more. */
  abandon(): void {
    this.calls++;
    void this.finishOrCancelJobs();
  }

  /** Stops every job at once, at the user's request. */
  stop(): void {
    if (this.jobs.length === 0) return;
    this.stoppedCall = this.calls;
    this.terminateWorker(new Interruption("stopped"));
  }

  /** Waits for the jobs that are under way, and stops them if they take too long. */
  private async finishOrCancelJobs(): Promise<void> {
    if (!this.current) return;
    const delay = this.current.start + GRACE_PERIOD - performance.now();
    const timer = setTimeout(() => this.terminateWorker(new Interruption("outdated")), delay);
    await Promise.allSettled(this.jobs.map((job) => job.promise));
    clearTimeout(timer);
  }

  private send<Kind extends keyof Jobs>(
    module: WebAssembly.Module,
    label: string,
    kind: Kind,
    input: Jobs[Kind]["input"],
  ) {
    const job = { label, start: performance.now(), ...Promise.withResolvers() };
    this.jobs.push(job);
    (this.worker ??= this.startWorker(module)).postMessage({ kind, input });
    return job.promise as Promise<Jobs[Kind]["output"]>;
  }

  private startWorker(module: WebAssembly.Module): Worker {
    const worker = new Worker(WORKER_SCRIPT);
    worker.onmessage = ({ data }: MessageEvent<FromWorker>) => {
      if (data.kind === "done") this.jobs.shift()?.resolve(data.output);
      else if (data.kind === "crash") this.terminateWorker(new Interruption("crashed", data.cause));
      else if (this.jobs[0]) this.jobs[0].progress = data;
    };
    worker.onerror = () =>
      this.terminateWorker(
        new Interruption("crashed", "The worker that runs sealc could not start."),
      );
    worker.postMessage({ kind: "module", input: module } satisfies ToWorker);
    return worker;
  }

  /** Ends the worker, and fails its jobs with `reason`. The next job starts a new one. */
  private terminateWorker(reason: Interruption): void {
    if (this.worker) this.worker.onmessage = this.worker.onerror = null;
    this.worker?.terminate();
    this.worker = undefined;
    this.generation++;
    for (const job of this.jobs.splice(0)) job.reject(reason);
  }
}
