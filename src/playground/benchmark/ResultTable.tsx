import type { ReactNode } from "react";
import type { Measurement } from "./measure.ts";
import { MEASURED, PUBLISHED } from "./report.ts";
import { SCENARIOS } from "./scenarios.ts";

const PAPER = PUBLISHED.flatMap(({ columns }) => columns);

interface ResultTableProps {
  readonly measurements: readonly Measurement[];
  readonly nameOf: (scenario: string) => ReactNode;
}

export function ResultTable({ measurements, nameOf }: ResultTableProps): ReactNode {
  return (
    <div className="benchmark-table" role="group" aria-label="Results" tabIndex={0}>
      <table className="data-table">
        <thead>
          <tr>
            <th className="text" rowSpan={2}>
              Scenario
            </th>
            <th className="group" colSpan={1 + MEASURED.length}>
              This machine
            </th>
            {PUBLISHED.map(({ group, columns }) => (
              <th key={group} className="group" colSpan={columns.length}>
                {group}
              </th>
            ))}
          </tr>
          <tr>
            <th className="text">Device</th>
            {[...MEASURED, ...PAPER].map(({ heading }, i) => (
              <th key={i}>{heading}</th>
            ))}
          </tr>
        </thead>
        <tbody>
          {SCENARIOS.map((scenario) => {
            const own = measurements.filter((measurement) => measurement.scenario === scenario);
            const lines = (text: (measurement: Measurement) => string): ReactNode =>
              own.length === 0 ? (
                <span className="hint">–</span>
              ) : (
                own.map((measurement, i) => <div key={i}>{text(measurement)}</div>)
              );
            return (
              <tr key={scenario.name}>
                <th className="text" scope="row">
                  {nameOf(scenario.name)}
                </th>
                <td className="text">{lines(({ device }) => device)}</td>
                {MEASURED.map(({ heading, text }) => (
                  <td key={heading}>{lines(text)}</td>
                ))}
                {PAPER.map(({ text }, i) => (
                  <td key={i} className="hint">
                    {text(scenario)}
                  </td>
                ))}
              </tr>
            );
          })}
        </tbody>
      </table>
    </div>
  );
}
