import * as wgsl from "wgsl_reflect/wgsl_reflect.module.js";
import type { Declarations, Field } from "./declarations.ts";
import {
  binary,
  builtin,
  BUILTINS,
  countedLoop,
  literal,
  local,
  type Block,
  type Expression,
  type Place,
  type Routine,
  type Statement,
  type Type,
} from "./ir.ts";

const GIVEN: Readonly<Record<string, Type>> = { lane: "u32", slot: "u32", LANES: "u32", EPSILON: "real" };

/** Turns one parsed function into typed form, with every name resolved to a local, a size or a cell. */
export function typeRoutine(node: wgsl.Function, declarations: Declarations): Routine {
  try {
    return new RoutineTyper(declarations, node).routine();
  } catch (error) {
    throw new Error(`in ${node.name}: ${(error as Error).message}`, { cause: error });
  }
}

function typeOf(node: wgsl.Type | null): Type {
  return (node?.name ?? "void") as Type;
}

/** An integer literal takes the type that is wanted; nothing else converts by itself. */
function convert(value: Expression, type: Type): Expression {
  if (value.type === type) return value;
  if (value.kind === "literal" && type === "i32" && value.type === "u32") return literal(type, value.value);
  throw new Error(`${value.type} where ${type} is needed: ${JSON.stringify(value).slice(0, 200)}`);
}

class RoutineTyper {
  private scope = new Map<string, Type>();

  constructor(
    private readonly declarations: Declarations,
    private readonly node: wgsl.Function,
  ) {}

  routine(): Routine {
    const parameters = this.node.args.map(({ name, type }) => ({ name, type: typeOf(type) }));
    for (const { name, type } of parameters) this.declare(name, type);
    const returns = typeOf(this.node.returnType);
    const attribute = (wanted: string) => this.node.attributes?.find(({ name }) => name === wanted);
    const [specialised, usual] = [attribute("specialised"), attribute("usually")];
    const versions = specialised && (this.declarations.constants.get(String(specialised.value))?.value ?? 0);
    const usually = usual && String(usual.value);
    if (usually && !this.declarations.functions.has(usually)) throw new Error(`unknown function ${usually}`);
    return { name: this.node.name, parameters, returns, body: this.block(this.node.body), versions, usually };
  }

  private declare(name: string, type: Type): void {
    const { arrays, views, fields, functions } = this.declarations;
    if ([arrays, views, fields, functions, this.scope].some((names) => names.has(name)) || name in GIVEN) {
      throw new Error(`${name} hides another name`);
    }
    this.scope.set(name, type);
  }

  private scoped<T>(read: () => T): T {
    const outer = this.scope;
    this.scope = new Map(outer);
    const result = read();
    this.scope = outer;
    return result;
  }

  private block(nodes: readonly wgsl.Statement[] | null): Block {
    return this.scoped(() => (nodes ?? []).map((node) => this.statement(node)));
  }

  private statement(node: wgsl.Statement): Statement {
    if (node instanceof wgsl.Let || node instanceof wgsl.Var) {
      const given = this.expression(node.value!);
      const value = node.type?.name === "i32" ? convert(given, "i32") : given;
      this.declare(node.name, value.type);
      return { kind: "declare", name: node.name, mutable: node instanceof wgsl.Var, value };
    }
    if (node instanceof wgsl.Assign)
      return this.assignment(node.variable, node.operator.slice(0, -1), node.value);
    if (node instanceof wgsl.Increment) return this.write(node.variable, node.operator[0], literal("u32", 1));
    if (node instanceof wgsl.If) {
      return [node, ...(node.elseif ?? [])].reduceRight<Block>(
        (otherwise, arm) => [
          { kind: "if", condition: this.condition(arm.condition), then: this.block(arm.body), otherwise },
        ],
        this.block(node.else),
      )[0];
    }
    if (node instanceof wgsl.While)
      return { kind: "for", condition: this.condition(node.condition), body: this.block(node.body) };
    if (node instanceof wgsl.For) {
      return this.scoped(() => ({
        kind: "for",
        init: node.init ? this.statement(node.init) : undefined,
        condition: node.condition ? this.condition(node.condition) : literal("bool", 1),
        next: node.increment ? this.statement(node.increment) : undefined,
        body: this.block(node.body),
      }));
    }
    if (node instanceof wgsl.Return) {
      // The parser gives a bare `return` a value of its own making.
      const value = this.node.returnType
        ? convert(this.expression(node.value), typeOf(this.node.returnType))
        : undefined;
      return { kind: "return", value };
    }
    if (node instanceof wgsl.Call) return { kind: "evaluate", value: this.call(node.name, node.args) };
    if (node instanceof wgsl.Break) return { kind: "break" };
    if (node instanceof wgsl.Continue) return { kind: "continue" };
    throw new Error(`the statement "${node.astNodeType}" is not part of the shaders' subset`);
  }

  private condition(node: wgsl.Expression): Expression {
    return convert(this.expression(node), "bool");
  }

  private assignment(target: wgsl.Expression, operator: string, source: wgsl.Expression): Statement {
    const [to, from] = [this.field(target), this.field(source)];
    if (!to || to.cells === 1) return this.write(target, operator, this.expression(source));

    const cell = ({ space, cell }: Field): Place => ({
      space,
      index: binary("+", literal("u32", cell), local("u32", "copied")),
    });
    let value = literal("cell", 0);
    if (from?.type === to.type) value = { kind: "load", type: "cell", place: cell(from) };
    else if (!(source instanceof wgsl.CreateExpr || source instanceof wgsl.CallExpr) || source.args?.length) {
      throw new Error(`a ${to.type} can only be copied or set to ${to.type}()`);
    }
    return countedLoop("copied", literal("u32", 0), literal("u32", to.cells), literal("u32", 1), [
      { kind: "store", place: cell(to), value },
    ]);
  }

  private write(target: wgsl.Expression, operator: string, given: Expression): Statement {
    const old = this.expression(target);
    // Storing a real2 fills the cell named and the next.
    const operand = old.kind === "load" && given.type === "real2" ? given : convert(given, old.type);
    const value = operator ? binary(operator, old, operand) : operand;
    if (old.kind === "local") return { kind: "assign", name: old.name, value };
    if (old.kind === "load") return { kind: "store", place: old.place, value };
    throw new Error("only a variable or a cell can be assigned");
  }

  private field(node: wgsl.Expression): Field | undefined {
    if (!(node instanceof wgsl.VariableExpr)) return undefined;
    let path = node.name;
    for (let part = node.postfix; part instanceof wgsl.StringExpr; part = part.postfix)
      path += `.${part.value}`;
    return this.declarations.fields.get(path);
  }

  private expression(node: wgsl.Expression): Expression {
    if (node instanceof wgsl.LiteralExpr) {
      if (node.type.name === "bool") return literal("bool", node.scalarValue);
      const value = node.type.name === "u32" ? node.scalarValue : node.scalarValue | 0;
      return literal(value < 0 ? "i32" : "u32", value);
    }
    if (node instanceof wgsl.VariableExpr) return this.name(node);
    if (node instanceof wgsl.CallExpr) return this.call(node.name, node.args);
    if (node instanceof wgsl.CreateExpr || node instanceof wgsl.TypecastExpr)
      return this.call(node.type!.name, node.args);
    if (node instanceof wgsl.UnaryOperator) {
      const operand = this.expression(node.right);
      if (operand.kind === "literal" && operand.type === "real") return literal("real", -operand.value);
      return { kind: "unary", type: operand.type, operator: node.operator, operand };
    }
    if (node instanceof wgsl.BinaryOperator) {
      const [left, right] = this.alike(this.expression(node.left), this.expression(node.right));
      return binary(node.operator, left, right);
    }
    throw new Error(`the expression "${node.astNodeType}" is not part of the shaders' subset`);
  }

  private alike(a: Expression, b: Expression): [Expression, Expression] {
    const type = a.kind === "literal" && a.type === "u32" ? b.type : a.type;
    return [convert(a, type), convert(b, type)];
  }

  private name(node: wgsl.VariableExpr): Expression {
    const { name, postfix } = node;
    const { arrays, views, constants, literals, sizes } = this.declarations;
    if (this.scope.has(name)) return local(this.scope.get(name)!, name);
    if (literals.has(name)) return literal("real", literals.get(name)!);
    if (constants.has(name)) return literal(constants.get(name)!.type, constants.get(name)!.value);
    if (name in GIVEN) return { kind: "given", type: GIVEN[name], name };
    const member = postfix instanceof wgsl.StringExpr ? postfix.value : "";
    if (name === "sizes" && sizes.includes(member)) return { kind: "given", type: "u32", name: member };

    if (postfix instanceof wgsl.ArrayIndex) {
      const index = convert(this.expression(postfix.index), "u32");
      const [array, view] = [arrays.get(name), views.get(name)];
      if (array) return { kind: "load", type: array.type, place: { space: array.space, array: name, index } };
      if (view) return { kind: "load", type: view, place: { space: "workgroup", index } };
    }
    const field = this.field(node);
    if (field?.cells !== 1) throw new Error(`unknown name ${name} ${member}`);
    return {
      kind: "load",
      type: field.type as Type,
      place: { space: field.space, index: literal("u32", field.cell) },
    };
  }

  private call(name: string, nodes: readonly wgsl.Expression[] | null): Expression {
    const args = (nodes ?? []).map((node) => this.expression(node));
    const callee = this.declarations.functions.get(name);
    if (callee) {
      if (callee.args.length !== args.length)
        throw new Error(`${name} takes ${callee.args.length} arguments`);
      const converted = args.map((arg, i) => convert(arg, typeOf(callee.args[i].type)));
      return { kind: "call", type: typeOf(callee.returnType), name, args: converted };
    }
    if (name === "twoFrom" && args[0].kind === "load") return { ...args[0], type: "real2" };
    if (!Object.hasOwn(BUILTINS, name)) throw new Error(`unknown function ${name}`);
    if (BUILTINS[name] === "same" && args.length > 1) args.splice(0, 2, ...this.alike(args[0], args[1]));
    return builtin(name, ...args);
  }
}
