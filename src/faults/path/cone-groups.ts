// One variable order rarely suits a whole circuit, and sifting pays for every live node, whichever cone it is in.
// So wide cones get ROBDD managers of their own, which they share only with cones made of mostly the same gates.

import { BddEngine } from "../../logic/bdd-engine.js";
import { faninCone } from "../../netlist/cones.js";
import { type NetId, sourceCount } from "../../netlist/netlist.js";
import { structuralOrder } from "../../netlist/source-order.js";
import type { Budget } from "../../run/budget.js";
import { tuning } from "../../run/tuning.js";
import type { FreeSpace } from "./free-space.js";

/** Given the number of nets in a cone, in a group, and in both. */
export function fitsGroup(cone: number, group: number, shared: number): boolean {
  return 2 * shared >= cone && group + cone - shared <= tuning.coneGroupSpread * cone;
}

/** Cones whose graphs live in one manager. */
export class ConeGroup {
  readonly engine: BddEngine;
  readonly nets = new Set<NetId>();
  readonly netOfVariable = new Map<number, NetId>();
  readonly unknownVariables = new Set<number>();

  constructor(
    private readonly space: FreeSpace,
    budget: Budget,
  ) {
    this.engine = new BddEngine(space.aig, budget);
  }

  add(
    endpointNets: readonly NetId[],
    order: readonly NetId[] = structuralOrder(this.space.netlist, endpointNets),
  ): void {
    const { netlist } = this.space;
    for (const net of faninCone(netlist, endpointNets)) this.nets.add(net);
    for (const net of order) {
      const variable = this.variableOf(net);
      this.netOfVariable.set(variable, net);
      if (net >= sourceCount(netlist)) this.unknownVariables.add(variable);
    }
  }

  variableOf(net: NetId): number {
    return this.engine.variableOf(this.space.values.is(net, 1));
  }

  suits(cone: readonly NetId[]): boolean {
    const shared = cone.reduce((count, net) => (this.nets.has(net) ? count + 1 : count), 0);
    return fitsGroup(cone.length, this.nets.size, shared);
  }
}

export class ConeGroups {
  /** Covers every endpoint, and serves the narrow cones. */
  readonly whole: ConeGroup;
  /** The least recently used first. */
  private readonly groups = new Set<ConeGroup>();
  private readonly chosen = new Map<NetId, ConeGroup>();

  constructor(
    private readonly space: FreeSpace,
    private readonly budget: Budget,
    endpointNets: Iterable<NetId>,
  ) {
    this.whole = new ConeGroup(space, budget);
    this.whole.add([...endpointNets]);
  }

  groupFor(endpointNet: NetId): ConeGroup {
    const group = this.chosen.get(endpointNet) ?? this.choose(endpointNet);
    this.chosen.set(endpointNet, group);
    this.groups.delete(group);
    this.makeRoom();
    if (group !== this.whole) this.groups.add(group);
    return group;
  }

  private choose(endpointNet: NetId): ConeGroup {
    const { nets } = this.space.netlist;
    const cone = faninCone(this.space.netlist, [endpointNet]);
    if (cone.filter((net) => !nets[net].gate).length <= tuning.narrowCone || this.whole.suits(cone)) return this.whole;
    const group = [...this.groups].findLast((each) => each.suits(cone)) ?? new ConeGroup(this.space, this.budget);
    group.add([endpointNet]);
    return group;
  }

  /** Idle groups together hold no more memory than one manager may. */
  private makeRoom(): void {
    let capacity = 0;
    for (const { engine } of this.groups) capacity += engine.manager.capacity;
    for (const group of this.groups) {
      if (capacity <= this.budget.nodeLimit && this.groups.size < tuning.coneGroups) return;
      capacity -= group.engine.manager.capacity;
      this.groups.delete(group);
      for (const [net, owner] of this.chosen) if (owner === group) this.chosen.delete(net);
    }
  }
}
