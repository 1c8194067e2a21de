// Simulates a whole clock cycle. One vector mostly differs little from the one before, so only the gates that a change
// reaches are worked out again.

import { type NetId, type Netlist, sourceCount } from "../netlist/netlist.js";
import { type LaneValues, laneValue, type ParallelSimulator, parallelSimulator } from "./parallel.js";
import { type Value, type Vector, valueAt } from "./simulate.js";

const compiled = new WeakMap<Netlist, CycleSimulator>();

/** Each net's value, until the next call. */
export function simulateCycle(netlist: Netlist, vector: Vector): (net: NetId) => Value {
  const simulator = compiled.get(netlist) ?? new CycleSimulator(netlist);
  compiled.set(netlist, simulator);
  const values = simulator.simulate(vector);
  return (net) => laneValue(values, net, 0);
}

class CycleSimulator {
  private readonly gates: ParallelSimulator;
  /** Every lane holds the same. */
  private readonly values: LaneValues;
  private readonly isDue: Uint8Array;
  /** By net: where the gates that read it start in `readers`. */
  private readonly firstReader: Int32Array;
  private readonly readers: Int32Array;

  constructor(private readonly netlist: Netlist) {
    const { nets } = netlist;
    this.gates = parallelSimulator(netlist);
    this.values = this.gates.createValues();
    this.isDue = new Uint8Array(nets.length).fill(1);
    this.firstReader = new Int32Array(nets.length + 2);
    const { firstReader } = this;
    for (const { fanin } of nets) for (const from of fanin) firstReader[from + 2]++;
    for (let net = 0; net < nets.length; net++) firstReader[net + 2] += firstReader[net + 1];
    this.readers = new Int32Array(firstReader[nets.length + 1]);
    for (const [gate, { fanin }] of nets.entries())
      for (const from of fanin) this.readers[firstReader[from + 1]++] = gate;
  }

  simulate(vector: Vector): LaneValues {
    const { gates, values, isDue } = this;
    for (let source = 0, sources = sourceCount(this.netlist); source < sources; source++) {
      const value = valueAt(vector, source);
      if (value === laneValue(values, source, 0)) continue;
      values[2 * source] = value === 0 ? -1 : 0;
      values[2 * source + 1] = value === 1 ? -1 : 0;
      this.wakeReaders(source);
    }
    for (let gate = gates.firstGate; gate < isDue.length; gate++) {
      if (isDue[gate] === 0) continue;
      isDue[gate] = 0;
      const zero = values[2 * gate];
      const one = values[2 * gate + 1];
      gates.evaluate(values, gate);
      if (values[2 * gate] !== zero || values[2 * gate + 1] !== one) this.wakeReaders(gate);
    }
    return values;
  }

  private wakeReaders(net: NetId): void {
    const { firstReader, readers, isDue } = this;
    for (let next = firstReader[net]; next < firstReader[net + 1]; next++) isDue[readers[next]] = 1;
  }
}
