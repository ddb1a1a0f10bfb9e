// Makes single-assignment code small. None of this changes what an optimising engine makes of it.
import { BUILTINS, type Block, type Expression, type Statement } from "../ir.ts";
import { walk } from "./effects.ts";

export function compact(code: Block): Block {
  return reuseLocals(nestValues(withoutIdleLabels(withoutDeadCode(code))));
}

function mapBlocks(node: Statement, change: (block: Block) => Block): Statement {
  if (node.kind === "label") return { ...node, body: change(node.body) };
  return node.kind === "if" ? { ...node, then: change(node.then) } : node;
}

/** Replaces the locals that a statement itself reads. */
function mapReads<T>(node: T, change: (name: string) => Expression | undefined): T {
  if (typeof node !== "object" || node === null) return node;
  if (Array.isArray(node)) return node.map((item: unknown) => mapReads(item, change)) as T;
  const own = node as unknown as Expression;
  if (own.kind === "local") return (change(own.name) ?? node) as T;
  const parts = Object.entries(node).map(([key, part]) => [
    key,
    key === "then" || key === "body" ? part : mapReads(part, change),
  ]);
  return Object.fromEntries(parts) as T;
}

function readsOf(node: Statement): string[] {
  const names: string[] = [];
  mapReads(node, (name) => void names.push(name));
  return names;
}

function statementsOf(code: Block): Statement[] {
  return code.flatMap((node) => [
    node,
    ...statementsOf(node.kind === "label" ? node.body : node.kind === "if" ? node.then : []),
  ]);
}

function hasEffect(value: Expression): boolean {
  return (
    value.kind === "call" && (!(value.name in BUILTINS) || /^(drawTicket|readCounter)$/.test(value.name))
  );
}

function withoutDeadCode(code: Block): Block {
  const sources = new Map<string, string[]>();
  const needed = new Set<string>();
  const isOptional = (node: Statement): node is Statement & { name: string } =>
    node.kind === "assign" && !hasEffect(node.value);
  for (const node of statementsOf(code)) {
    if (isOptional(node)) sources.set(node.name, [...(sources.get(node.name) ?? []), ...readsOf(node)]);
    else for (const name of readsOf(node)) needed.add(name);
  }
  for (const name of needed) for (const source of sources.get(name) ?? []) needed.add(source);
  const prune = (block: Block): Block =>
    block.filter((node) => !isOptional(node) || needed.has(node.name)).map((node) => mapBlocks(node, prune));
  return prune(code);
}

/** Drops jumps to where the code goes anyway, and then the labels that nothing jumps to. */
function withoutIdleLabels(code: Block): Block {
  const targets = new Set<string>();
  const trim = (block: Block, next: readonly string[]): Block =>
    block.flatMap((node, i): Block => {
      const following = i + 1 < block.length ? [] : next;
      if (node.kind === "jump" && !node.choice && following.includes(node.labels[0])) return [];
      if (node.kind === "jump") for (const label of node.labels) targets.add(label);
      if (node.kind !== "label") return [mapBlocks(node, (inner) => trim(inner, []))];
      const body = trim(node.body, node.repeats ? [] : [...following, node.name]);
      return targets.has(node.name) ? [{ ...node, body }] : body;
    });
  const once = trim(code, []);
  targets.clear();
  return trim(once, []);
}

function countBy(names: readonly string[]): Map<string, number> {
  const counts = new Map<string, number>();
  for (const name of names) counts.set(name, (counts.get(name) ?? 0) + 1);
  return counts;
}

/** Puts a value that is used once where it is used, if nothing changes on the way there. */
function nestValues(code: Block): Block {
  const all = statementsOf(code);
  const reads = countBy(all.flatMap(readsOf));
  const writes = countBy(all.flatMap((node) => (node.kind === "assign" ? [node.name] : [])));
  const nest = (block: Block): Block => {
    const result = new Set<Statement>();
    const waiting = new Map<string, Extract<Statement, { kind: "assign" | "declare" }>>();
    for (const given of block) {
      const node = mapReads(mapBlocks(given, nest), (name) => {
        const definition = waiting.get(name);
        if (definition) result.delete(definition);
        return definition?.value;
      });
      result.add(node);
      if (node.kind !== "assign" || writes.get(node.name)! > 1 || hasEffect(node.value)) waiting.clear();
      else if (reads.get(node.name) === 1) waiting.set(node.name, node);
    }
    return [...result];
  };
  return nest(code);
}

/** Gives a local's place to another once it is no longer needed. */
function reuseLocals(code: Block): Block {
  const all = statementsOf(code);
  const [firstAt, lastAt] = [new Map<string, number>(), new Map<string, number>()];
  all.forEach((node, at) => {
    if (node.kind === "assign" && !firstAt.has(node.name)) firstAt.set(node.name, at);
    for (const name of node.kind === "assign" ? [node.name, ...readsOf(node)] : readsOf(node))
      lastAt.set(name, at);
  });
  all.forEach((node, at) => {
    if (node.kind !== "label" || !node.repeats) return;
    const end = at + statementsOf(node.body).length;
    walk(node, (inner) => {
      if (inner.kind === "local" && firstAt.get(inner.name)! < at)
        lastAt.set(inner.name, Math.max(lastAt.get(inner.name)!, end));
    });
  });

  const busyUntil = new Map<string, number>();
  const renamed = new Map<string, Expression & { kind: "local" }>();
  all.forEach((node, at) => {
    if (node.kind !== "assign" || renamed.has(node.name)) return;
    const { type } = node.value;
    let number = 0;
    while ((busyUntil.get(`${type} ${number}`) ?? 0) > at) number++;
    busyUntil.set(`${type} ${number}`, lastAt.get(node.name)!);
    renamed.set(node.name, { kind: "local", type, name: `${type} ${number}` });
  });
  const rename = (block: Block): Block =>
    block.flatMap((given): Block => {
      const node = mapReads(mapBlocks(given, rename), (name) => renamed.get(name));
      if (node.kind !== "assign") return [node];
      const { name } = renamed.get(node.name)!;
      return node.value.kind === "local" && node.value.name === name ? [] : [{ ...node, name }];
    });
  return rename(code);
}
