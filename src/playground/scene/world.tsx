// Lets components put three's objects in a scene. A renderer for React would do it too, for a tenth of the
// page's first download.
import { createContext, use, useLayoutEffect, type ReactNode } from "react";
import { PerspectiveCamera, Scene, type Object3D } from "three";
import type { Size } from "../ui/use-size.ts";
import type { Painter } from "./painter.ts";

/** A scene and its camera, which are drawn only when something has changed. */
export class World {
  readonly scene = new Scene();
  readonly camera = new PerspectiveCamera();
  /** From then on, the canvas shows each frame's draw calls as an attribute. */
  hasInstances = false;
  private frame?: number;

  constructor(readonly painter: Painter) {}

  /** Asks for a frame. */
  invalidate(): void {
    this.frame ??= requestAnimationFrame(() => {
      this.frame = undefined;
      const { painter, hasInstances } = this;
      if (!painter.screen.isConnected) return;
      painter.paint(this.scene, this.camera, (drawCalls) => {
        if (hasInstances) painter.screen.dataset.drawCalls = `${drawCalls}`;
      });
    });
  }

  resize({ width, height }: Size, pixelRatio: number): void {
    this.painter.renderer.setDrawingBufferSize(width, height, pixelRatio);
    this.invalidate();
  }
}

const Place = createContext<{ world: World; parent: Object3D } | undefined>(undefined);

export function InWorld({ world, children }: { world: World; children: ReactNode }): ReactNode {
  return <Place value={{ world, parent: world.scene }}>{children}</Place>;
}

export function useWorld(): World {
  return use(Place)!.world;
}

interface PlacedProps {
  readonly object: Object3D;
  readonly renderOrder?: number;
  /** These are placed inside the object. */
  readonly children?: ReactNode;
}

/** Keeps an object in the scene. Its owner disposes of it. */
export function Placed({ object, renderOrder = 0, children }: PlacedProps): ReactNode {
  const { world, parent } = use(Place)!;
  useLayoutEffect(() => {
    object.renderOrder = renderOrder;
    parent.add(object);
    world.invalidate();
    return () => {
      parent.remove(object);
      world.invalidate();
    };
  }, [world, parent, object, renderOrder]);
  return <Place value={{ world, parent: object }}>{children}</Place>;
}
