// Moves and colours every corner by Re(u exp(iωt)), so that a frame costs the page's thread nothing.
import { DoubleSide, ShaderMaterial, Vector2, Vector3, type Texture } from 'three';

const VERTEX = `
  attribute vec3 re, im;
  attribute vec4 paint;
  uniform vec2 phase;
  uniform float gain;
  varying vec3 vRe, vIm;
  varying vec4 vPaint;
  void main() {
    vRe = re;
    vIm = im;
    vPaint = paint;
    vec3 seen = (modelViewMatrix * vec4(position + gain * (re * phase.x - im * phase.y), 1.0)).xyz;
    // Lines come a little nearer to the eye than the faces on which they lie.
    gl_Position = projectionMatrix * vec4(paint.a < 0.0 ? 0.999 * seen : seen, 1.0);
  }`;

// The scale is a square root, which keeps the weak far field in sight.
const FRAGMENT = `
  uniform vec2 phase;
  uniform vec3 direction;
  uniform sampler2D colours;
  varying vec3 vRe, vIm;
  varying vec4 vPaint;
  void main() {
    float along = dot(vRe * phase.x - vIm * phase.y, direction);
    float share = direction == vec3(0.0)
      ? sqrt(sqrt(dot(vRe, vRe) + dot(vIm, vIm)))
      : 0.5 + 0.5 * sign(along) * sqrt(abs(along));
    vec3 colour = vPaint.r < 0.0 ? texture2D(colours, vec2(share, 0.5)).rgb : vPaint.rgb;
    gl_FragColor = vec4(colour * abs(vPaint.a), 1.0);
  }`;

export class WaveMaterial extends ShaderMaterial {
  override uniforms = {
    /** cos ωt, sin ωt. */
    phase: { value: new Vector2(1, 0) },
    /** The drawn length of a unit amplitude, m. */
    gain: { value: 0 },
    /** The component to colour, over its peak; zero for the amplitude. */
    direction: { value: new Vector3() },
    colours: { value: null as Texture | null },
  };

  constructor() {
    super({ vertexShader: VERTEX, fragmentShader: FRAGMENT, side: DoubleSide });
  }
}
