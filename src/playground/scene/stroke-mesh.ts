import { range } from "d3-array";
import {
  BufferAttribute,
  DataTexture,
  DoubleSide,
  FloatType,
  InstancedBufferGeometry,
  Mesh,
  RGBAFormat,
  ShaderMaterial,
  Vector2,
  type WebGLRenderer,
} from "three";
import { COLORS } from "../../tooling/index.ts";
import type { Layer, SceneLayout } from "../drawing/layout.ts";
import type { Rgb } from "./palette.ts";
import type { Shown } from "./shown.ts";
import { COLOUR_STEP, countPoints, listSegments, writePoints } from "./strokes.ts";

const TEXTURE_WIDTH = 2048;
const SEGMENTS_A_GROUP = 1024;
/** Dots overlap less than lines, so they need not be as faint. */
const FAINTEST_DOT = 0.3;

// The texture holds, for each solver instance, its colour, with a negative opacity if it failed, and then its
// points. Software renderers draw GPU instances one at a time, so each is a whole group of solver instances;
// three's LineSegments2, which spends one on every segment, is too slow there.
const VERTEX_SHADER = /* glsl */ `
  uniform sampler2D points;
  uniform ivec3 counts;   // texels for an instance, instances in a group, and in all
  uniform vec2 halfScreen;
  uniform float width;
  uniform float caps;
  uniform vec3 palette[${COLORS.length}];
  in vec4 corner;   // this end's point, the other end's, the side (±1, or ±2 at the end), the group's member
  out vec4 colour;
  out float crossed;
  out vec4 place;   // in pixels: along and across the segment from its middle, half its length and width

  vec4 texelAt(int index) {
    return texelFetch(points, ivec2(index % ${TEXTURE_WIDTH}, index / ${TEXTURE_WIDTH}), 0);
  }

  void main() {
    int instance = gl_InstanceID * counts.y + int(corner.w);
    int first = min(instance, counts.z - 1) * counts.x;
    vec4 tint = texelAt(first);
    vec4 here = texelAt(first + 1 + int(corner.x));
    vec4 there = texelAt(first + 1 + int(corner.y));
    vec4 near = projectionMatrix * (modelViewMatrix * vec4(here.xyz, 1.0));
    vec4 far = projectionMatrix * (modelViewMatrix * vec4(there.xyz, 1.0));

    float end = abs(corner.z) > 1.5 ? 1.0 : -1.0;
    float side = sign(corner.z);
    vec2 span = end * (near.xy / near.w - far.xy / far.w) * halfScreen;
    float extent = length(span);
    vec2 along = extent > 1e-3 ? span / extent : vec2(1.0, 0.0);
    crossed = tint.a < 0.0 && corner.x == corner.y ? 1.0 : 0.0;
    float radius = (0.5 + 0.3 * crossed) * width * mod(here.w, ${COLOUR_STEP}.0);
    float reach = radius + 0.5;
    vec2 shift = reach * (side * vec2(-along.y, along.x) + caps * end * along);

    int named = int(here.w) / ${COLOUR_STEP};
    colour = vec4(named > 0 && tint.a >= 0.0 ? palette[named - 1] : tint.rgb, abs(tint.a));
    place = vec4(end * (0.5 * extent + caps * reach), side * reach, 0.5 * extent, radius);
    bool hidden = instance >= counts.z || min(here.w, there.w) < 0.0 || min(near.w, far.w) <= 0.0;
    vec3 spot = near.xyz / near.w + vec3(shift / halfScreen, 0.0);
    gl_Position = vec4(hidden ? vec3(2.0) : spot, 1.0);
  }`;

const FRAGMENT_SHADER = /* glsl */ `
  in vec4 colour;
  in float crossed;
  in vec4 place;

  void main() {
    float away = length(vec2(max(abs(place.x) - place.z, 0.0), place.y));
    float offCross = crossed * (0.7 * abs(abs(place.x) - abs(place.y)) - 0.2 * place.w + 0.5);
    gl_FragColor = vec4(colour.rgb, colour.a * clamp(min(place.w + 0.5 - away, 1.0 - offCross), 0.0, 1.0));
  }`;

export interface StrokeStyle {
  /** In CSS pixels. */
  readonly width: number;
  /** The statements' fixed colours; without them, all takes the instance's colour. */
  readonly named?: readonly Rgb[];
  /** Solids do not hide it. */
  readonly onTop: boolean;
}

/** One statement's strokes for any number of instances, in one draw call. */
export class StrokeMesh extends Mesh<InstancedBufferGeometry, ShaderMaterial> {
  private layer?: Layer;
  private room = 0;
  private group = 1;
  private width = 1;

  constructor() {
    const names = ["points", "counts", "width", "caps", "palette"];
    const material = new ShaderMaterial({
      uniforms: {
        ...Object.fromEntries(names.map((name) => [name, { value: null }])),
        halfScreen: { value: new Vector2() },
      },
      vertexShader: VERTEX_SHADER,
      fragmentShader: FRAGMENT_SHADER,
      transparent: true,
      depthWrite: false,
      side: DoubleSide,
      forceSinglePass: true,
    });
    super(new InstancedBufferGeometry(), material);
    this.frustumCulled = false;
  }

  override onBeforeRender(renderer: WebGLRenderer): void {
    const { halfScreen, width } = this.material.uniforms;
    renderer.getDrawingBufferSize(halfScreen.value).multiplyScalar(0.5);
    width.value = this.width * renderer.getPixelRatio();
  }

  show(layout: SceneLayout, layer: Layer, shown: readonly Shown[], time: number, style: StrokeStyle): void {
    if (layer !== this.layer || shown.length > this.room) this.allocate(layer, 2 * shown.length + 1);
    const { uniforms } = this.material;
    const texture: DataTexture = uniforms.points.value;
    const points = texture.image.data as Float32Array;
    const texels = 1 + countPoints(layer);
    const faintest = layer.kind === "point" ? FAINTEST_DOT : 0;
    shown.forEach(({ row, colour, opacity, standing, hasFailed }, place) => {
      const alpha = Math.max(opacity, standing === "finished" ? faintest : 0);
      points.set([...colour, hasFailed ? -alpha : alpha], 4 * place * texels);
      writePoints(layout, layer, row, time, points.subarray(4 * (place * texels + 1)));
    });
    texture.needsUpdate = true;
    uniforms.counts.value = [texels, this.group, shown.length];
    this.geometry.instanceCount = Math.ceil(shown.length / this.group);
    this.visible = shown.length > 0;
    this.width = style.width;
    this.material.depthTest = !style.onTop;
    // Round ends overlap at a path's corners, which would show as beads on a thin, translucent line.
    uniforms.caps.value = Number(layer.kind !== "path" || style.width > 2);
    uniforms.palette.value = (style.named ?? COLORS.map(() => shown[0]?.colour ?? [0, 0, 0])).flat();
  }

  /** Frees what the GPU holds. */
  release(): void {
    this.material.dispose();
    this.freeBuffers();
  }

  private freeBuffers(): void {
    this.geometry.dispose();
    this.material.uniforms.points.value?.dispose();
  }

  private allocate(layer: Layer, room: number): void {
    this.freeBuffers();
    [this.layer, this.room] = [layer, room];
    const segments = listSegments(layer);
    this.group = Math.max(1, Math.min(room, Math.floor(SEGMENTS_A_GROUP / segments.length)));
    const corners = range(this.group).flatMap((member) =>
      segments.flatMap(([a, b]) => [a, b, -1, member, a, b, 1, member, b, a, -2, member, b, a, 2, member]),
    );
    const quads = range(0, corners.length / 4, 4);
    this.geometry = new InstancedBufferGeometry()
      .setIndex(quads.flatMap((first) => [0, 1, 2, 2, 1, 3].map((corner) => first + corner)))
      .setAttribute("corner", new BufferAttribute(new Float32Array(corners), 4));

    const height = Math.ceil((room * (1 + countPoints(layer))) / TEXTURE_WIDTH);
    const points = new Float32Array(4 * TEXTURE_WIDTH * height);
    this.material.uniforms.points.value = new DataTexture(
      points,
      TEXTURE_WIDTH,
      height,
      RGBAFormat,
      FloatType,
    );
  }
}
