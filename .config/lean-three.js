// three's renderer refers to every feature that it has, so a bundler can leave out none. The scene uses few, and
// this plugin builds three from its sources without the others. One that is left out fails when it is used: add
// it here then. The development server has all of three.
import { ShaderChunk } from "three/src/renderers/shaders/ShaderChunk.js";

/** The shaders of the materials in use, and what the renderer puts before each. */
const SHADERS = ["meshbasic_vert", "meshbasic_frag", "meshlambert_vert", "meshlambert_frag"];
const PREFIXES = ["colorspace_pars_fragment"];

/** Macros that are never set: of texture maps, shadows, fog, deformed meshes, finer materials and other lights. */
const UNSET = new RegExp(
  "^(USE_(?!COLOR|INSTANCING(_COLOR)?$)\\w+|NUM_(?!DIR_LIGHTS|HEMI_LIGHTS)\\w+|" +
    "STANDARD|DISTANCE|DITHERING|TONE_MAPPING|FLAT_SHADED|RE_IndirectSpecular)$",
);

const refusal = (name) => `export function ${name}() { leftOut(); }`;
const idle = (name, members) => `export function ${name}() { return { ${members} }; }`;

/** By their paths in three/src/. Those that are idle are made by every renderer, whether it needs them or not. */
const STAND_INS = {
  "extras/PMREMGenerator.js": refusal("PMREMGenerator"),
  "renderers/WebGLCubeRenderTarget.js": refusal("WebGLCubeRenderTarget"),
  // Asked for by every lit material, and read by the physical ones only.
  "renderers/shaders/DFGLUTData.js": "export const getDFGLUT = () => null;",
  "renderers/webgl/WebGLOutput.js": refusal("WebGLOutput"),
  "renderers/webgl/WebGLMorphtargets.js": idle("WebGLMorphtargets", "update: leftOut"),
  "renderers/webgl/WebGLUniformsGroups.js": idle("WebGLUniformsGroups", "update: leftOut, dispose() {}"),
  "renderers/webgl/WebGLShadowMap.js": idle(
    "WebGLShadowMap",
    "enabled: false, render() { if (this.enabled) leftOut(); }",
  ),
  "renderers/webxr/WebXRManager.js": idle(
    "WebXRManager",
    `enabled: false, isPresenting: false, setSession: leftOut, getEnvironmentBlendMode() {},
     addEventListener() {}, removeEventListener() {}, setAnimationLoop() {}, dispose() {}`,
  ),
};

/** Whether a preprocessor's condition is sure to be false. */
function isNeverMet(line) {
  const condition = /^#(?:if|ifdef|elif)\b([^!=<]*)$/.exec(line)?.[1];
  const macros = condition?.match(/\b(?!defined\b)[A-Za-z_]\w*/g);
  if (!macros) return false;
  return macros[condition.includes("||") ? "every" : "some"]((macro) => UNSET.test(macro));
}

/** GLSL without comments, and with `#error` for the code under each condition that is never met. */
function leanGlsl(source) {
  const lines = source
    .replace(/\/\/.*|\/\*[^]*?\*\//g, "")
    .split("\n")
    .map((line) => line.trim())
    .filter(Boolean);
  const kept = [];
  // How many conditions are open in the code that is being left out.
  let depth = 0;
  for (const line of lines) {
    if (depth === 1 && /^#(elif|else|endif)/.test(line)) depth = 0;
    if (depth > 0) depth += Number(line.startsWith("#if")) - Number(line.startsWith("#endif"));
    else if (!isNeverMet(line)) kept.push(line);
    else {
      kept.push(line, "#error left out");
      depth = 1;
    }
  }
  return kept.join("\n");
}

function leanChunks() {
  const chunks = {};
  const add = (name) => {
    chunks[name] = leanGlsl(ShaderChunk[name]);
    for (const [, included] of chunks[name].matchAll(/^#include +<(\w+)>/gm)) add(included);
  };
  [...SHADERS, ...PREFIXES].forEach(add);
  return chunks;
}

export function leanThree() {
  return {
    name: "lean-three",
    apply: "build",
    config: () => ({ resolve: { alias: [{ find: /^three$/, replacement: "three/src/Three.js" }] } }),
    load: {
      filter: { id: /node_modules\/three\/src\// },
      handler(id) {
        const path = id.split("node_modules/three/src/")[1];
        if (path === "renderers/shaders/ShaderChunk.js")
          return `export const ShaderChunk = ${JSON.stringify(leanChunks())};`;
        if (!STAND_INS[path]) return null;
        return `function leftOut() { throw new Error("three/${path} is left out of this build"); }\n${STAND_INS[path]}`;
      },
    },
  };
}
