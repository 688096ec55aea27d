export interface Edge<Vertex> {
  readonly from: Vertex;
  readonly to: Vertex;
  readonly capacity: number;
}

interface Arc<Vertex> {
  readonly to: Vertex;
  spare: number;
  reverse?: Arc<Vertex>;
}

/**
 * The smallest source side of a minimum cut, by shortest augmenting paths
 * (Edmonds and Karp, "Theoretical improvements in algorithmic efficiency for network flow problems", 1972).
 */
export function minimumCut<Vertex>(edges: readonly Edge<Vertex>[], source: Vertex, sink: Vertex): Set<Vertex> {
  const arcs = new Map<Vertex, Arc<Vertex>[]>();
  const leaving = (vertex: Vertex): Arc<Vertex>[] => arcs.get(vertex) ?? arcs.set(vertex, []).get(vertex) ?? [];
  for (const { from, to, capacity } of edges) {
    const forward: Arc<Vertex> = { to, spare: capacity };
    forward.reverse = { to: from, spare: 0, reverse: forward };
    leaving(from).push(forward);
    leaving(to).push(forward.reverse);
  }
  for (;;) {
    const arrivedBy = new Map<Vertex, Arc<Vertex> | undefined>([[source, undefined]]);
    for (const vertex of arrivedBy.keys()) {
      if (arrivedBy.has(sink)) break;
      for (const arc of leaving(vertex)) if (arc.spare > 0 && !arrivedBy.has(arc.to)) arrivedBy.set(arc.to, arc);
    }
    if (!arrivedBy.has(sink)) return new Set(arrivedBy.keys());
    const path: Arc<Vertex>[] = [];
    for (let arc = arrivedBy.get(sink); arc?.reverse; arc = arrivedBy.get(arc.reverse.to)) path.push(arc);
    const flow = Math.min(...path.map(({ spare }) => spare));
    for (const arc of path) {
      arc.spare -= flow;
      if (arc.reverse) arc.reverse.spare += flow;
    }
  }
}
