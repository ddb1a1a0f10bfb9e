import { useStore, useThree } from "@react-three/fiber";
import { useEffect, useLayoutEffect, useMemo, type ReactNode } from "react";
import { MOUSE, TOUCH, type PerspectiveCamera } from "three";
import { OrbitControls } from "three/addons/controls/OrbitControls.js";
import type { Camera } from "../storage/work.ts";
import { aim, angleOf, POLE_GAP, toCamera } from "./camera.ts";
import type { Palette } from "./palette.ts";
import { toColor } from "./solid-mesh.ts";

interface RigProps {
  readonly camera: Camera;
  readonly palette: Palette;
  /** During a gesture, and once more at its end. */
  readonly onMove: (camera: Camera, isLast: boolean) => void;
}

/** The camera with its controls, the lights and the background. */
export function Rig({ camera, palette, onMove }: RigProps): ReactNode {
  const store = useStore();
  const size = useThree((state) => state.size);
  const controls = useMemo(() => new OrbitControls(store.getState().camera), [store]);

  useEffect(() => {
    const surface = store.getState().gl.domElement.parentElement;
    if (!surface) return;
    controls.connect(surface);
    // A finger must still be able to scroll the page past the scene.
    surface.style.touchAction = "pan-y";
    return () => controls.disconnect();
  }, [controls, store]);

  useEffect(() => {
    let hasMoved = false;
    const report = (isLast: boolean): void =>
      onMove(toCamera(controls.object.position, controls.target), isLast);
    const onChange = (): void => {
      hasMoved = true;
      report(false);
    };
    const onEnd = (): void => {
      if (hasMoved) report(true);
      hasMoved = false;
    };
    controls.addEventListener("change", onChange);
    controls.addEventListener("end", onEnd);
    return () => {
      controls.removeEventListener("change", onChange);
      controls.removeEventListener("end", onEnd);
    };
  }, [controls, onMove]);

  useLayoutEffect(() => {
    const isTop = angleOf(camera) === "top";
    aim(controls.object as PerspectiveCamera, camera, size);
    controls.target.set(...camera.target);
    controls.minPolarAngle = isTop ? 0 : POLE_GAP;
    controls.mouseButtons.LEFT = isTop ? MOUSE.PAN : MOUSE.ROTATE;
    controls.touches.ONE = isTop ? TOUCH.PAN : TOUCH.ROTATE;
    controls.enableRotate = !isTop;
    store.getState().invalidate();
  }, [controls, camera, size, store]);

  useLayoutEffect(() => {
    store.getState().gl.setClearColor(toColor(palette.background));
    store.getState().invalidate();
  }, [palette, store]);

  return (
    <>
      <hemisphereLight args={["#ffffff", "#9aa5b8", 2.1]} />
      <directionalLight position={[-2, 3, 1]} intensity={1.25} />
    </>
  );
}
