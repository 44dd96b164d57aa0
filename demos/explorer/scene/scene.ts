// The three.js view. It draws a frame only while it plays or something has changed.
import {
  Box3,
  CanvasTexture,
  LineSegments,
  Mesh,
  PerspectiveCamera,
  Raycaster,
  Scene,
  Vector2,
  Vector3,
  WebGLRenderer,
} from 'three';
import { OrbitControls } from 'three/addons/controls/OrbitControls.js';
import { byId, element } from '../page/dom.js';
import { digits, quantity } from '../page/format.js';
import { degrees } from '../page/results.js';
import type { Field } from '../protocol.js';
import { modeOf, MODES, type Settings } from '../settings.js';
import { BACKGROUND, STRIPS } from './colours.js';
import { geometryOf } from './geometry.js';
import { WaveMaterial } from './material.js';
import { captionOf, drawOverlay, layerName } from './overlay.js';
import { AXES, Section } from './section.js';

const CYCLE_MS = 2400;
const HOME = new Vector3(0.27, 0.27, 1).normalize();
/** Pixels kept free for the title, the legend and the rulers. */
const FREE = { top: 52, bottom: 60, left: 50, right: 14 };
/** From this width the legend lies beside the block's lowest corner, and the ruler alone needs room. */
const WIDE = { from: 900, bottom: 30 };

export class WaveScene {
  private readonly canvas = byId<HTMLCanvasElement>('view');
  private readonly overlay = byId<HTMLCanvasElement>('overlay');
  private readonly renderer: WebGLRenderer;
  private readonly camera = new PerspectiveCamera(12);
  private readonly controls: OrbitControls;
  private readonly material = new WaveMaterial();
  private readonly faces = new Mesh(undefined, this.material);
  private readonly lines = new LineSegments(undefined, this.material);
  private readonly scene = new Scene().add(this.faces, this.lines);
  private readonly bounds = new Box3();
  private shown?: { section: Section; siteName: string };
  private colour?: Settings['colour'];
  private pointer?: Vector2;
  private cycles = 0;
  private changed = false;
  private orbited = false;
  playing = !matchMedia('(prefers-reduced-motion: reduce)').matches;

  /** Undefined where the browser has no WebGL2. */
  static create(): WaveScene | undefined {
    const context = byId<HTMLCanvasElement>('view').getContext('webgl2', { antialias: true });
    return context ? new WaveScene(context) : undefined;
  }

  private constructor(context: WebGL2RenderingContext) {
    const { canvas } = this;
    this.renderer = new WebGLRenderer({ canvas, context });
    this.renderer.setClearColor(BACKGROUND);
    this.faces.frustumCulled = this.lines.frustumCulled = false;
    this.controls = new OrbitControls(this.camera, canvas);
    this.controls.maxPolarAngle = Math.PI / 2;
    this.controls.listenToKeyEvents(canvas);
    this.controls.rotateSpeed = 0.4;
    this.controls.keyRotateSpeed = 8;
    this.controls.addEventListener('change', () => (this.changed = true));
    this.controls.addEventListener('start', () => (this.orbited = true));
    canvas.onkeydown = ({ key }) => {
      const zoom = { '+': 0.9, '=': 0.9, '-': 1.1 }[key];
      if (zoom) this.camera.position.lerpVectors(this.controls.target, this.camera.position.clone(), zoom);
      this.orbited ||= zoom !== undefined || key.startsWith('Arrow');
      this.controls.update();
    };
    canvas.onpointermove = canvas.onpointerdown = ({ offsetX, offsetY }) => this.point(new Vector2(offsetX, offsetY));
    canvas.onpointerleave = ({ pointerType }) => pointerType === 'touch' || this.point(undefined);
    canvas.addEventListener('webglcontextrestored', () => this.resize());
    new ResizeObserver(() => this.resize()).observe(canvas);
    let last = 0;
    this.renderer.setAnimationLoop((time) => {
      if (this.playing) this.cycles += Math.min(200, time - last) / CYCLE_MS;
      last = time;
      if (this.playing || this.changed) this.draw();
    });
  }

  show(field: Field, siteName: string): void {
    const section = new Section(field);
    const { faces, lines } = geometryOf(section);
    for (const old of [this.faces, this.lines]) old.geometry.dispose();
    [this.faces.geometry, this.lines.geometry] = [faces, lines];
    this.shown = { section, siteName };
    this.canvas.ariaLabel = `${siteName}. ${captionOf(section)}. Arrow keys pan, with Shift they orbit; plus and minus zoom.`;
    const { reach, depth, plinth, length, freeboard } = section;
    const bounds = new Box3(new Vector3(-reach, -depth - plinth, -length), new Vector3(reach, freeboard, 0));
    const resized = !bounds.equals(this.bounds);
    this.bounds.copy(bounds);
    if (resized) this.resetView();
    this.point(this.pointer);
    this.changed = true;
  }

  setColour(colour: Settings['colour']): void {
    if (colour === this.colour) return;
    const { colours } = this.material.uniforms;
    colours.value?.dispose();
    colours.value = Object.assign(new CanvasTexture(STRIPS[(this.colour = colour)]), { generateMipmaps: false });
    this.changed = true;
  }

  /** Backs away until every corner of the block is in the free part of the canvas. */
  resetView(): void {
    const { camera, controls, bounds } = this;
    const { clientWidth: width, clientHeight: height } = this.canvas;
    if (bounds.isEmpty() || width === 0) return;
    const free = width < WIDE.from ? FREE : { ...FREE, bottom: WIDE.bottom };
    const size = bounds.getSize(new Vector3()).length();
    const corners = [0, 1, 2, 3, 4, 5, 6, 7].map(
      (bits) => new Vector3(...AXES.map((axis, i) => bounds[(bits >> i) & 1 ? 'max' : 'min'][axis])),
    );
    Object.assign(camera, { aspect: width / height, near: size / 20, far: 60 * size });
    Object.assign(controls, { minDistance: size / 2, maxDistance: 30 * size });
    bounds.getCenter(controls.target);
    camera.clearViewOffset();
    const seen = new Box3();
    let distance = 4 * size;
    for (let round = 0; round < 5; round++) {
      camera.position.copy(controls.target).addScaledVector(HOME, distance);
      controls.update();
      camera.updateMatrixWorld();
      const { x, y } = seen
        .setFromPoints(corners.map((corner) => corner.clone().project(camera)))
        .getSize(new Vector3());
      distance *= Math.max(x / (1 - (free.left + free.right) / width), y / (1 - (free.top + free.bottom) / height)) / 2;
    }
    const middle = seen.getCenter(new Vector3());
    const shift = [middle.x * width + free.right - free.left, free.bottom - free.top - middle.y * height];
    camera.setViewOffset(width, height, shift[0] / 2, shift[1] / 2, width, height);
    [this.orbited, this.changed] = [false, true];
  }

  /** The scene with its labels, as a PNG. */
  picture(): Promise<Blob | null> {
    this.resize(2);
    const picture = element('canvas', { width: this.canvas.width, height: this.canvas.height });
    for (const layer of [this.canvas, this.overlay]) picture.getContext('2d')!.drawImage(layer, 0, 0);
    this.resize();
    return new Promise((resolve) => picture.toBlob(resolve));
  }

  private resize(pixelRatio = Math.min(2, devicePixelRatio)): void {
    const { clientWidth: width, clientHeight: height } = this.canvas;
    this.renderer.setPixelRatio(pixelRatio);
    this.renderer.setSize(width, height, false);
    this.renderer.setClearColor(BACKGROUND);
    const { view } = this.camera;
    if (this.orbited && view) this.camera.setViewOffset(width, height, view.offsetX, view.offsetY, width, height);
    else this.resetView();
    this.draw(true);
  }

  private draw(withOverlay = this.changed): void {
    if (!this.shown) return;
    const { section, siteName } = this.shown;
    const { settings, motion } = section.field;
    const { phase, gain, direction } = this.material.uniforms;
    // A cycle starts with the foundation at its furthest.
    const [re, im] = motion[MODES[modeOf(settings)].row];
    const angle = 2 * Math.PI * this.cycles - Math.atan2(im, re);
    phase.value.set(Math.cos(angle), Math.sin(angle));
    gain.value = section.exaggeration * section.peak;
    direction.value.set(+(section.axis === 0), -(section.axis === 2), +(section.axis === 1));
    direction.value.multiplyScalar(this.colour === 'motion' ? section.peak / section.peakAlong : 0);
    this.renderer.render(this.scene, this.camera);
    this.changed = false;
    if (!withOverlay) return;
    const { clientWidth: width, clientHeight: height } = this.canvas;
    if (this.overlay.width !== this.canvas.width || this.overlay.height !== this.canvas.height)
      Object.assign(this.overlay, { width: this.canvas.width, height: this.canvas.height });
    const context = this.overlay.getContext('2d')!;
    context.reset();
    context.scale(this.renderer.getPixelRatio(), this.renderer.getPixelRatio());
    const project = (x: number, z: number): [number, number] => {
      const point = new Vector3(x, -z, 0).project(this.camera);
      return [((1 + point.x) * width) / 2, ((1 - point.y) * height) / 2];
    };
    const fromFront = this.camera.position.z > 0;
    drawOverlay(context, section, { width, height, siteName, colour: this.colour!, fromFront, project });
  }

  /** Shows the amplitudes at the grid point under a pixel. */
  private point(pixel: Vector2 | undefined): void {
    this.pointer = pixel;
    const readout = byId('readout');
    const { clientWidth: width, clientHeight: height } = this.canvas;
    const raycaster = new Raycaster();
    if (pixel) raycaster.setFromCamera(new Vector2((2 * pixel.x) / width - 1, 1 - (2 * pixel.y) / height), this.camera);
    const hit = pixel && this.shown && raycaster.intersectObject(this.faces)[0]?.point;
    readout.hidden = !hit;
    if (!hit) return;
    const { section } = this.shown!;
    const { x, z, motion } = section.nearest(hit.x, -hit.y);
    const amplitudes = (section.axis === 1 ? [1] : [0, 2]).map((axis) => {
      const value = `  ${quantity(Math.hypot(...motion[axis]), 'm')}, ${degrees(motion[axis])}`;
      return element('div', {}, 'u', element('sub', {}, AXES[axis]), value);
    });
    readout.replaceChildren(
      element('strong', {}, section.inFoundation(x, z) ? 'Foundation' : layerName(section, section.layerAt(z))),
      element('div', {}, `x ${digits(Math.abs(x) < 1e-9 ? 0 : x)} m, depth ${digits(z)} m`),
      ...amplitudes,
    );
    readout.style.left = `${Math.max(0, Math.min(pixel.x + 14, width - readout.offsetWidth - 4))}px`;
    readout.style.top = `${Math.min(pixel.y + 14, height - readout.offsetHeight - 4)}px`;
  }
}
