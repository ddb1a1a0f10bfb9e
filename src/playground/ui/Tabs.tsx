// WAI-ARIA's tabs, with automatic activation. Radix's would add 7 kB to the first download.
import type { ComponentProps, KeyboardEvent, ReactNode } from "react";

export interface Tab {
  /** Fit for an element's id. */
  readonly value: string;
  readonly label: ReactNode;
  readonly className?: string;
}

/** What a list and its panel share. */
interface Selection {
  /** Unique in the page, as from `useId`. */
  readonly group: string;
  readonly value: string;
}

interface TabListProps extends Selection {
  readonly label: string;
  readonly tabs: readonly Tab[];
  readonly onChange: (value: string) => void;
}

export function TabList({ group, value, label, tabs, onChange }: TabListProps): ReactNode {
  return (
    <div className="tabs" role="tablist" aria-label={label}>
      {tabs.map((tab, position) => {
        const isSelected = tab.value === value;
        const select = (): void => void (isSelected || onChange(tab.value));
        return (
          <button
            key={tab.value}
            type="button"
            role="tab"
            id={`${group}-tab-${tab.value}`}
            className={tab.className}
            aria-selected={isSelected}
            aria-controls={isSelected ? `${group}-panel` : undefined}
            tabIndex={isSelected ? 0 : -1}
            onFocus={select}
            onClick={select}
            // Safari gives a button no focus on a click.
            onMouseDown={(event) =>
              event.button === 0 ? event.currentTarget.focus() : event.preventDefault()
            }
            onKeyDown={(event) => moveFocus(event, position, tabs.length)}
          >
            {tab.label}
          </button>
        );
      })}
    </div>
  );
}

function moveFocus(event: KeyboardEvent<HTMLElement>, position: number, count: number): void {
  if (event.altKey || event.ctrlKey || event.metaKey || event.shiftKey) return;
  const targets: Partial<Record<string, number>> = {
    ArrowLeft: (position + count - 1) % count,
    ArrowRight: (position + 1) % count,
    Home: 0,
    End: count - 1,
  };
  const target = targets[event.key];
  if (target === undefined) return;
  event.preventDefault();
  (event.currentTarget.parentElement!.children[target] as HTMLElement).focus();
}

/** Holds the selected tab's content. */
export function TabPanel({ group, value, ...rest }: Selection & ComponentProps<"div">): ReactNode {
  return (
    <div
      role="tabpanel"
      id={`${group}-panel`}
      aria-labelledby={`${group}-tab-${value}`}
      tabIndex={0}
      {...rest}
    />
  );
}
