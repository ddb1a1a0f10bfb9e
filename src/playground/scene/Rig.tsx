import { useEffect, useLayoutEffect, useMemo, type ReactNode } from "react";
import { DirectionalLight, Group, HemisphereLight, MOUSE, TOUCH } from "three";
import { OrbitControls } from "three/addons/controls/OrbitControls.js";
import type { Camera } from "../storage/work.ts";
import type { Size } from "../ui/use-size.ts";
import { aim, angleOf, POLE_GAP, toCamera } from "./camera.ts";
import type { Palette } from "./palette.ts";
import { toColor } from "./solid-mesh.ts";
import { Placed, useWorld } from "./world.tsx";

interface RigProps {
  readonly camera: Camera;
  readonly size: Size;
  readonly palette: Palette;
  /** During a gesture, and once more at its end. */
  readonly onMove: (camera: Camera, isLast: boolean) => void;
}

/** The camera with its controls, the lights and the background. */
export function Rig({ camera, size, palette, onMove }: RigProps): ReactNode {
  const world = useWorld();
  const lights = useMemo(() => makeLights(), []);
  const controls = useMemo(() => new OrbitControls(world.camera), [world]);

  useEffect(() => {
    const surface = world.painter.renderer.domElement.parentElement;
    if (!surface) return;
    controls.connect(surface);
    // A finger must still be able to scroll the page past the scene.
    surface.style.touchAction = "pan-y";
    return () => controls.disconnect();
  }, [controls, world]);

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
    aim(world.camera, camera, size);
    controls.target.set(...camera.target);
    controls.minPolarAngle = isTop ? 0 : POLE_GAP;
    controls.mouseButtons.LEFT = isTop ? MOUSE.PAN : MOUSE.ROTATE;
    controls.touches.ONE = isTop ? TOUCH.PAN : TOUCH.ROTATE;
    controls.enableRotate = !isTop;
    world.invalidate();
  }, [controls, camera, size, world]);

  useLayoutEffect(() => {
    world.painter.renderer.setClearColor(toColor(palette.background));
    world.invalidate();
  }, [palette, world]);

  return <Placed object={lights} />;
}

function makeLights(): Group {
  const sun = new DirectionalLight("#ffffff", 1.25);
  sun.position.set(-2, 3, 1);
  return new Group().add(new HemisphereLight("#ffffff", "#9aa5b8", 2.1), sun);
}
