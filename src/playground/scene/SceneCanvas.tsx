import { useEffect, useLayoutEffect, useRef, useState, type ReactNode } from "react";
import type { Size } from "../ui/use-size.ts";
import { offerCapture } from "./capture.ts";
import { openPainter } from "./painter.ts";
import { InWorld, World } from "./world.tsx";

/** After this many losses in a row, each within `LOSS_MS` of the last, the user decides when to try again. */
const MOST_LOSSES = 3;
const LOSS_MS = 60_000;

interface SceneCanvasProps {
  readonly size: Size;
  readonly hasInstances: boolean;
  /** Tells whether WebGL is imitated on the CPU. */
  readonly onReady: (isSoftware: boolean) => void;
  readonly children: ReactNode;
}

/** A canvas that draws on demand, and is replaced by a new one when its WebGL context is lost. */
export function SceneCanvas({ size, hasInstances, onReady, children }: SceneCanvasProps): ReactNode {
  const holder = useRef<HTMLDivElement>(null);
  const losses = useRef({ count: 0, last: -Infinity });
  const [attempt, setAttempt] = useState(0);
  const [mounted, setMounted] = useState<World | "failed">();

  useEffect(() => {
    const painter = openPainter();
    if (!painter) return setMounted("failed");
    const canvas = painter.renderer.domElement;
    const onLoss = ({ timeStamp }: Event): void => {
      const { count, last } = losses.current;
      losses.current = { count: timeStamp - last < LOSS_MS ? count + 1 : 1, last: timeStamp };
      if (losses.current.count >= MOST_LOSSES) setMounted("failed");
      else setAttempt(attempt + 1);
    };
    canvas.addEventListener("webglcontextlost", onLoss);
    const element = holder.current!;
    element.append(painter.screen, canvas);
    setMounted(new World(painter));
    onReady(painter.isSoftware);
    return () => {
      canvas.removeEventListener("webglcontextlost", onLoss);
      element.replaceChildren();
      painter.renderer.dispose();
      // A browser allows a page only a few contexts, and would keep this one until it is collected.
      painter.renderer.getContext().getExtension("WEBGL_lose_context")?.loseContext();
    };
  }, [attempt, onReady]);

  const world = mounted === "failed" ? undefined : mounted;
  const { width, height } = size;
  const pixelRatio = world?.painter.isSoftware ? 1 : Math.min(2, devicePixelRatio);
  useLayoutEffect(() => world?.resize({ width, height }, pixelRatio), [world, width, height, pixelRatio]);
  useLayoutEffect(() => {
    if (!world) return;
    world.hasInstances = hasInstances;
    world.invalidate();
  }, [world, hasInstances]);
  useEffect(() => world && offerCapture(() => world.painter.renderer.domElement), [world]);

  return (
    <>
      <div className="scene-canvas" ref={holder} hidden={mounted === "failed"} />
      {world && (
        <InWorld key={world.scene.id} world={world}>
          {children}
        </InWorld>
      )}
      {mounted === "failed" && (
        <div className="empty scene-failure" role="alert">
          <p>
            The 3D view needs WebGL 2, which this browser does not offer now. Solving and the charts go on.
          </p>
          <button className="button" onClick={() => setAttempt(attempt + 1)}>
            Try again
          </button>
        </div>
      )}
    </>
  );
}
