// A structurally hashed and-inverter graph, with XOR as a node of its own. Every condition in robpath is a literal
// of this graph, and the engines answer questions about literals only.

/** Twice a node's index, plus 1 when complemented. */
export type Literal = number;

export const FALSE: Literal = 0;
export const TRUE: Literal = 1;

export const not = (literal: Literal): Literal => literal ^ 1;
export const nodeOf = (literal: Literal): number => literal >> 1;
/** The literal that holds when `literal` has the given value. */
export const equalTo = (literal: Literal, value: 0 | 1): Literal => literal ^ value ^ 1;

/** Kinds of node. The constant's is 0. */
export const VARIABLE = 1;
export const AND = 2;
export const XOR = 3;

export class Aig {
  /** Node 0 is the constant, and a node's operands have lower indexes. Growth replaces these arrays. */
  kinds = new Uint8Array(1024);
  left = new Int32Array(1024);
  right = new Int32Array(1024);
  nodeCount = 1;
  private buckets = new Int32Array(2048);

  /**
   * A new variable. `beside` names a variable that it is closely tied to, such as the same source in the other
   * vector, so that an ROBDD can keep the two together.
   */
  variable(beside: Literal = FALSE): Literal {
    return this.append(VARIABLE, beside, FALSE) << 1;
  }

  and(first: Literal, second: Literal): Literal {
    const low = Math.min(first, second);
    const high = Math.max(first, second);
    if (low === FALSE || low === not(high)) return FALSE;
    if (low === TRUE || low === high) return high;
    return this.hashed(AND, low, high) << 1;
  }

  or(first: Literal, second: Literal): Literal {
    return not(this.and(not(first), not(second)));
  }

  xor(first: Literal, second: Literal): Literal {
    const complement = (first ^ second) & 1;
    const low = Math.min(first, second) & ~1;
    const high = Math.max(first, second) & ~1;
    if (low === high) return complement;
    if (low === FALSE) return high ^ complement;
    return (this.hashed(XOR, low, high) << 1) ^ complement;
  }

  ite(condition: Literal, whenTrue: Literal, whenFalse: Literal): Literal {
    if (whenTrue === whenFalse) return whenTrue;
    if (whenTrue === not(whenFalse)) return this.xor(condition, whenFalse);
    return this.or(this.and(condition, whenTrue), this.and(not(condition), whenFalse));
  }

  all(literals: readonly Literal[]): Literal {
    return this.balanced(literals, 0, literals.length, 0);
  }

  any(literals: readonly Literal[]): Literal {
    return not(this.balanced(literals, 0, literals.length, 1));
  }

  parity(literals: readonly Literal[]): Literal {
    return literals.reduce((sum, literal) => this.xor(sum, literal), FALSE);
  }

  private balanced(literals: readonly Literal[], start: number, end: number, complement: 0 | 1): Literal {
    if (end - start < 2) return start < end ? literals[start] ^ complement : TRUE;
    const middle = (start + end) >> 1;
    return this.and(
      this.balanced(literals, start, middle, complement),
      this.balanced(literals, middle, end, complement),
    );
  }

  private hashed(kind: number, left: Literal, right: Literal): number {
    if (this.nodeCount === this.kinds.length) this.grow();
    const bucket = this.bucketOf(kind, left, right);
    this.buckets[bucket] ||= this.append(kind, left, right);
    return this.buckets[bucket];
  }

  /** The bucket that holds this node, or the empty one where it belongs. */
  private bucketOf(kind: number, left: Literal, right: Literal): number {
    const mask = this.buckets.length - 1;
    const hash = Math.imul(Math.imul(left, 0x9e3779b1) + right + kind, 0x85ebca6b);
    for (let bucket = (hash ^ (hash >>> 15)) & mask; ; bucket = (bucket + 1) & mask) {
      const node = this.buckets[bucket];
      if (!node || (this.left[node] === left && this.right[node] === right && this.kinds[node] === kind)) return bucket;
    }
  }

  private append(kind: number, left: Literal, right: Literal): number {
    if (this.nodeCount === this.kinds.length) this.grow();
    const node = this.nodeCount++;
    this.kinds[node] = kind;
    this.left[node] = left;
    this.right[node] = right;
    return node;
  }

  private grow(): void {
    const { kinds, left, right } = this;
    const capacity = 2 * kinds.length;
    this.kinds = new Uint8Array(capacity);
    this.left = new Int32Array(capacity);
    this.right = new Int32Array(capacity);
    this.kinds.set(kinds);
    this.left.set(left);
    this.right.set(right);
    this.buckets = new Int32Array(2 * capacity);
    for (let node = 1; node < this.nodeCount; node++) {
      if (kinds[node] !== VARIABLE) this.buckets[this.bucketOf(kinds[node], left[node], right[node])] = node;
    }
  }
}
