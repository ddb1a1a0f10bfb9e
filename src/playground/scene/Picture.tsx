import { useRef, type KeyboardEvent, type MouseEvent, type ReactNode } from "react";
import { Vector3 } from "three";
import { counted } from "../../tooling/index.ts";
import { select } from "../state/actions.ts";
import { nudge } from "./camera.ts";
import { ARROWS, selectByKey, ZOOMS } from "./keys.ts";
import { pickInstance } from "./pick.ts";
import type { Viewpoint } from "./use-camera.ts";
import type { Cast } from "./use-cast.ts";
import { useHover } from "./use-hover.tsx";

/** A pointer that moves further than this between press and release has dragged, not clicked. */
const CLICK_PIXELS = 4;

interface PictureProps {
  readonly cast: Cast;
  readonly viewpoint: Viewpoint;
  readonly time: number;
  readonly children: ReactNode;
}

/** Takes the clicks and keys that are meant for the canvas within it. */
export function Picture({ cast: { layout, shown }, viewpoint, time, children }: PictureProps): ReactNode {
  const pressed = useRef(new Vector3());
  const pick = (x: number, y: number): number | undefined => {
    const candidates = shown.filter(({ standing }) => standing !== "dimmed");
    return pickInstance(layout, candidates, time, viewpoint.sight, new Vector3(x, y));
  };
  const { handlers, tip } = useHover(pick);
  const onClick = (event: MouseEvent): void => {
    const pixel = pixelOf(event);
    if (pixel.distanceTo(pressed.current) <= CLICK_PIXELS) select(pick(pixel.x, pixel.y));
  };
  const onKeyDown = (event: KeyboardEvent): void => {
    if (event.ctrlKey || event.metaKey || event.altKey) return;
    const [arrow, zoom] = [ARROWS[event.key], ZOOMS[event.key]];
    if (arrow || zoom) viewpoint.move(nudge(viewpoint.camera, ...(arrow ?? [0, 0]), zoom ?? 0), true);
    else if (!selectByKey(event.key, shown)) return;
    event.preventDefault();
  };
  return (
    <div
      className="scene-picture"
      role="application"
      aria-label={`3D view of ${counted(shown.filter(({ standing }) => standing !== "dimmed").length, "instance")}`}
      aria-description="Arrow keys move the camera, plus and minus zoom, Page Up and Page Down select."
      tabIndex={0}
      onPointerDown={(event) => pressed.current.copy(pixelOf(event))}
      {...{ onClick, onKeyDown, ...handlers }}
    >
      {children}
      {tip}
    </div>
  );
}

function pixelOf({ clientX, clientY, currentTarget }: MouseEvent): Vector3 {
  const { left, top } = currentTarget.getBoundingClientRect();
  return new Vector3(clientX - left, clientY - top);
}
