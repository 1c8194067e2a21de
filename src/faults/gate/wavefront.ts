// The gates that a change of value has still to reach on its way to the observed endpoints.

import type { NetId, Netlist } from "../../netlist/netlist.js";
import { observedEndpoints, type TestSetup } from "../../scan/setup.js";

/** Hands out gates in the order of their ids, so that each comes after all of its fanin. */
export class Wavefront {
  size = 0;
  /** By endpoint. */
  readonly observed: readonly boolean[];
  /** By net: 1 when it is an observed endpoint, and 1 when it leads to one. */
  readonly isObserved: Uint8Array;
  readonly isLive: Uint8Array;
  private readonly firstReader: Int32Array;
  private readonly readers: Int32Array;
  /** One bit per net, and one bit per word of those, so that the next gate is found in a few steps. */
  private readonly waiting: Int32Array;
  private readonly busyWords: Int32Array;
  private cursor = 0;

  constructor(
    netlist: Netlist,
    readonly setup: TestSetup,
  ) {
    const { nets, endpoints } = netlist;
    this.observed = observedEndpoints(netlist, setup);
    this.isObserved = new Uint8Array(nets.length);
    for (const [index, { net }] of endpoints.entries()) if (this.observed[index]) this.isObserved[net] = 1;
    this.isLive = this.isObserved.slice();
    for (let net = nets.length - 1; net >= 0; net--) {
      if (this.isLive[net]) for (const from of nets[net].fanin) this.isLive[from] = 1;
    }
    const readers: NetId[] = [];
    this.firstReader = new Int32Array(nets.length + 1);
    nets.forEach(({ fanout }, net) => {
      for (const { gate } of fanout) if (this.isLive[gate]) readers.push(gate);
      this.firstReader[net + 1] = readers.length;
    });
    this.readers = Int32Array.from(readers);
    this.waiting = new Int32Array((nets.length >> 5) + 1);
    this.busyWords = new Int32Array((nets.length >> 10) + 1);
  }

  /** Adds the live gates that read the net, which is the first to change or the latest one taken. */
  spreadFrom(net: NetId): void {
    const { waiting, busyWords, readers } = this;
    let { size } = this;
    this.cursor = net >> 10;
    for (let next = this.firstReader[net], end = this.firstReader[net + 1]; next < end; next++) {
      const gate = readers[next];
      size += (~waiting[gate >> 5] >>> gate) & 1;
      waiting[gate >> 5] |= 1 << gate;
      busyWords[gate >> 10] |= 1 << (gate >> 5);
    }
    this.size = size;
  }

  /** Adds one gate, before any is taken. */
  add(gate: NetId): void {
    this.cursor = 0;
    if (this.waiting[gate >> 5] & (1 << gate)) return;
    this.waiting[gate >> 5] |= 1 << gate;
    this.busyWords[gate >> 10] |= 1 << (gate >> 5);
    this.size++;
  }

  take(): NetId {
    const { waiting, busyWords } = this;
    while (busyWords[this.cursor] === 0) this.cursor++;
    const words = busyWords[this.cursor];
    const word = (this.cursor << 5) + 31 - Math.clz32(words & -words);
    const gates = waiting[word];
    waiting[word] = gates & (gates - 1);
    busyWords[this.cursor] = words & (words - Number(waiting[word] === 0));
    this.size--;
    return (word << 5) + 31 - Math.clz32(gates & -gates);
  }

  clear(): void {
    while (this.size > 0) this.take();
  }
}
