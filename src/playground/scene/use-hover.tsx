import { useEffect, useRef, useState, type PointerEvent, type ReactNode } from "react";
import type { Hovered, HoverTip } from "./HoverTip.tsx";

/** Finding an instance goes over all of them, so it waits until the pointer rests. */
const REST_MS = 120;

interface Hover {
  /** For the element in which `pick` counts its pixels. */
  readonly handlers: Record<`onPointer${"Move" | "Leave"}`, (event: PointerEvent) => void>;
  readonly tip: ReactNode;
}

/** A tip that tells of the instance under the pointer. */
export function useHover(pick: (x: number, y: number) => number | undefined): Hover {
  const [shown, setShown] = useState<Hovered & { Tip: typeof HoverTip }>();
  const rest = useRef<AbortController>(undefined);
  useEffect(() => () => rest.current?.abort(), []);

  function hide(): void {
    rest.current?.abort();
    setShown(undefined);
  }

  function onPointerMove({ clientX: x, clientY: y, buttons, currentTarget }: PointerEvent): void {
    hide();
    if (buttons) return;
    const { signal } = (rest.current = new AbortController());
    const { left, top } = currentTarget.getBoundingClientRect();
    setTimeout(async () => {
      const instance = signal.aborted ? undefined : pick(x - left, y - top);
      if (instance === undefined) return;
      const loaded = await import("./HoverTip.tsx").catch(() => undefined);
      if (loaded && !signal.aborted) setShown({ instance, x, y, Tip: loaded.HoverTip });
    }, REST_MS);
  }

  const handlers = { onPointerMove, onPointerLeave: hide };
  return { handlers, tip: shown && <shown.Tip {...shown} /> };
}
