import { createRoot, extend, useFrame, type ReconcilerRoot } from "@react-three/fiber";
import { useEffect, useLayoutEffect, useRef, useState, type ReactNode } from "react";
import { DirectionalLight, Group, HemisphereLight } from "three";
import type { Size } from "../ui/use-size.ts";
import { offerCapture } from "./capture.ts";
import { openPainter, type Painter } from "./painter.ts";

// Fiber's own <Canvas> would bring all of three into the first download.
extend({ DirectionalLight, Group, HemisphereLight });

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
  const [mounted, setMounted] = useState<
    { root: ReconcilerRoot<HTMLCanvasElement>; painter: Painter } | "failed"
  >();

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
    const root = createRoot(canvas);
    setMounted({ root, painter });
    onReady(painter.isSoftware);
    return () => {
      canvas.removeEventListener("webglcontextlost", onLoss);
      element.replaceChildren();
      root.unmount();
    };
  }, [attempt, onReady]);

  useLayoutEffect(() => {
    if (typeof mounted !== "object" || !mounted.painter.screen.isConnected) return;
    const { root, painter } = mounted;
    const dpr = painter.isSoftware ? 1 : Math.min(2, devicePixelRatio);
    void root.configure({
      gl: painter.renderer,
      size: { ...size, top: 0, left: 0 },
      dpr,
      flat: true,
      frameloop: "demand",
    });
    root.render(
      <>
        <Frames painter={painter} hasInstances={hasInstances} />
        {children}
      </>,
    );
  });

  return (
    <>
      <div className="scene-canvas" ref={holder} hidden={mounted === "failed"} />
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

function Frames({ painter, hasInstances }: { painter: Painter; hasInstances: boolean }): null {
  useEffect(() => offerCapture(() => painter.renderer.domElement), [painter]);
  useFrame(({ scene, camera }) => {
    painter.paint(scene, camera, (drawCalls) => {
      if (hasInstances) painter.screen.dataset.drawCalls = `${drawCalls}`;
    });
  }, 1);
  return null;
}
