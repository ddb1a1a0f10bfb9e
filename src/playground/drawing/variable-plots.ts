import type { Named } from "../../tooling/index.ts";
import type { Cell, Plot } from "./layout.ts";

const MOST_PLOTS = 24;
const MOST_POINTS = 200;

interface Member {
  readonly variable: number;
  readonly subscripts: readonly string[];
}

interface Series {
  readonly title: string;
  readonly points: { readonly label: string; readonly variable: number }[];
}

/**
 * Plots for a model that draws nothing. A family such as `x[k,j]` runs along the index with the most values,
 * in one plot for each value of the others; the variables with no index get a plot each.
 */
export function plotVariables(variables: readonly Named[], cellOf: (variable: number) => Cell): Plot[] {
  const families = new Map<string, Member[]>();
  variables.forEach(({ name }, variable) => {
    const [, family, subscripts] = /^([^[]+)\[(.*)\]$/s.exec(name) ?? [name, name];
    const member = { variable, subscripts: subscripts?.split(",") ?? [] };
    if (!families.get(family)?.push(member)) families.set(family, [member]);
  });
  const split = [...families].map(([family, members]) => splitFamily(family, members));
  const series = split.length > MOST_PLOTS ? [joinAll(variables)] : shareOut(split);
  return series.map(({ title, points }) => {
    const step = Math.ceil(points.length / MOST_POINTS);
    const kept = points.filter((_, place) => place % step === 0);
    return { title, labels: kept.map(({ label }) => label), cells: kept.map((p) => cellOf(p.variable)) };
  });
}

function splitFamily(family: string, members: readonly Member[]): Series[] {
  const sizes = members[0].subscripts.map((_, i) => new Set(members.map((m) => m.subscripts[i])).size);
  const along = sizes.indexOf(Math.max(...sizes));
  const series = new Map<string, Series>();
  for (const { variable, subscripts } of members) {
    const pattern = subscripts.map((subscript, i) => (i === along ? "·" : subscript));
    const title = pattern.length > 0 ? `${family}[${pattern.join(",")}]` : family;
    if (!series.has(title)) series.set(title, { title, points: [] });
    series.get(title)!.points.push({ label: subscripts[along] ?? "", variable });
  }
  return [...series.values()];
}

function joinAll(variables: readonly Named[]): Series {
  return {
    title: "All variables",
    points: variables.map(({ name }, variable) => ({ label: name, variable })),
  };
}

/** The first plots of each family, as many as the limit allows, so that no family is left out. */
function shareOut(families: readonly Series[][]): Series[] {
  const take = (each: number): Series[] => families.flatMap((family) => family.slice(0, each));
  let each = MOST_PLOTS;
  while (take(each).length > MOST_PLOTS) each--;
  return take(each);
}
