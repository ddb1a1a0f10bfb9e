import { useCallback, useMemo, useState } from "react";
import type { View } from "../drawing/layout.ts";
import { usePlayground } from "../state/store.ts";
import type { Camera } from "../storage/work.ts";
import type { Size } from "../ui/use-size.ts";
import { frameScene, type Angle } from "./camera.ts";
import type { Extent } from "./framing.ts";
import { Sight } from "./sight.ts";

export interface Viewpoint {
  readonly camera: Camera;
  readonly sight: Sight;
  /** A gesture is under way. */
  readonly isMoving: boolean;
  /** Only a gesture's last camera is saved with the work. */
  move(camera: Camera, isLast: boolean): void;
  reframe(angle: Angle): void;
}

/** The camera where the user has left it, or else the one that frames the scene. */
export function useCamera(extent: Extent, view: View, size: Size): Viewpoint {
  const firstAngle = view.flat ? "top" : "orbit";
  const framed = useMemo(() => frameScene(extent, view, firstAngle, size), [extent, view, firstAngle, size]);
  const saved = usePlayground((state) => state.camera);
  const [moving, setMoving] = useState<Camera>();
  const camera = moving ?? saved ?? framed;
  const sight = useMemo(() => new Sight(camera, view, size), [camera, view, size]);
  const move = useCallback((next: Camera, isLast: boolean) => {
    setMoving(isLast ? undefined : next);
    if (isLast) usePlayground.setState({ camera: next });
  }, []);
  const reframe = (angle: Angle): void =>
    usePlayground.setState({
      camera: angle === firstAngle ? undefined : frameScene(extent, view, angle, size),
    });
  return { camera, sight, isMoving: moving !== undefined, move, reframe };
}
