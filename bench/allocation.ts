/** Measures what a piece of code allocates, whether or not the garbage collector runs meanwhile. */

import { GCProfiler, getHeapStatistics } from "node:v8";

export interface Allocation {
  readonly bytesPerCall: number;
  readonly collections: number;
}

function bytesInUse(): number {
  const { used_heap_size: heap, external_memory: external } = getHeapStatistics();
  return heap + external;
}

/**
 * The growth of the heap and of array buffers, plus all that was collected. Reading the statistics takes some hundreds
 * of bytes itself, so there must be many calls. As many again come first, since unoptimised code boxes its numbers.
 */
export function measureAllocation(work: () => void, calls: number): Allocation {
  const measure = (): Allocation => {
    const profiler = new GCProfiler();
    profiler.start();
    const before = bytesInUse();
    for (let call = 0; call < calls; call++) work();
    const after = bytesInUse();
    const { statistics } = profiler.stop();
    let collected = 0;
    for (const { beforeGC, afterGC } of statistics) {
      collected += beforeGC.heapStatistics.usedHeapSize - afterGC.heapStatistics.usedHeapSize;
      collected += beforeGC.heapStatistics.externalMemory - afterGC.heapStatistics.externalMemory;
    }
    return { bytesPerCall: (after - before + collected) / calls, collections: statistics.length };
  };
  measure();
  return measure();
}
