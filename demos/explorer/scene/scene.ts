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
import type { Settings } from '../settings.js';
import { BACKGROUND, STRIPS } from './colours.js';
import { Cutaway } from './cutaway.js';
import { Drawing, toThree } from './drawing.js';
import { Handles, type Projection } from './handles.js';
import { WaveMaterial } from './material.js';
import { captionOf, drawOverlay, layerName } from './overlay.js';
import { AXES, type Scenery } from './scenery.js';
import { Section } from './section.js';

const CYCLE_MS = 2400;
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
  private readonly handles: Handles;
  private readonly bounds = new Box3();
  private shown?: { scenery: Scenery; siteName: string };
  private settings?: Settings;
  private pointer?: Vector2;
  private cycles = 0;
  private changed = false;
  private orbited = false;
  playing = !matchMedia('(prefers-reduced-motion: reduce)').matches;

  /** Undefined where the browser has no WebGL2. */
  static create(change: (settings: Partial<Settings>) => void): WaveScene | undefined {
    const context = byId<HTMLCanvasElement>('view').getContext('webgl2', { antialias: true });
    return context ? new WaveScene(context, change) : undefined;
  }

  private constructor(context: WebGL2RenderingContext, change: (settings: Partial<Settings>) => void) {
    this.handles = new Handles(change);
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
    const scenery = 'quadrant' in field ? new Cutaway(field) : new Section(field);
    const drawing = new Drawing(scenery.peak);
    scenery.draw(drawing);
    for (const old of [this.faces, this.lines]) old.geometry.dispose();
    [this.faces.geometry, this.lines.geometry] = [drawing.faces.geometry(), drawing.lines.geometry()];
    const isAnotherView = field.settings.view !== this.shown?.scenery.field.settings.view;
    this.shown = { scenery, siteName };
    this.canvas.ariaLabel = `${siteName}. ${captionOf(scenery)}. Arrow keys pan, with Shift they orbit; plus and minus zoom.`;
    const bounds = new Box3().setFromPoints(scenery.hull().map(toThree));
    const resized = isAnotherView || !bounds.equals(this.bounds);
    this.bounds.copy(bounds);
    if (resized) this.resetView();
    this.point(this.pointer);
    this.changed = true;
  }

  showSettings(settings: Settings): void {
    const isRecoloured = settings.colour !== this.settings?.colour;
    [this.settings, this.changed] = [settings, true];
    if (!isRecoloured) return;
    const { colours } = this.material.uniforms;
    colours.value?.dispose();
    colours.value = Object.assign(new CanvasTexture(STRIPS[settings.colour]), { generateMipmaps: false });
  }

  /** Backs away until every corner of the block is in the free part of the canvas. */
  resetView(): void {
    const { camera, controls, bounds } = this;
    const { clientWidth: width, clientHeight: height } = this.canvas;
    if (!this.shown || width === 0) return;
    // A cutaway carries its depth ruler within its outline.
    const left = this.shown.scenery instanceof Cutaway ? FREE.right : FREE.left;
    const free = { ...FREE, left, bottom: width < WIDE.from ? FREE.bottom : WIDE.bottom };
    const size = bounds.getSize(new Vector3()).length();
    const corners = this.shown.scenery.hull().map(toThree);
    const home = new Vector3(...this.shown.scenery.home).normalize();
    Object.assign(camera, { aspect: width / height, near: size / 20, far: 60 * size });
    Object.assign(controls, { minDistance: size / 2, maxDistance: 30 * size });
    bounds.getCenter(controls.target);
    camera.clearViewOffset();
    const seen = new Box3();
    let distance = 4 * size;
    for (let round = 0; round < 5; round++) {
      camera.position.copy(controls.target).addScaledVector(home, distance);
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
    const { settings } = this;
    if (!this.shown || !settings) return;
    const { scenery, siteName } = this.shown;
    const { phase, gain, direction } = this.material.uniforms;
    const [re, im] = scenery.lead;
    const angle = 2 * Math.PI * this.cycles - Math.atan2(im, re);
    phase.value.set(Math.cos(angle), Math.sin(angle));
    gain.value = scenery.exaggeration * scenery.peak;
    direction.value.set(+(scenery.axis === 0), -(scenery.axis === 2), +(scenery.axis === 1));
    direction.value.multiplyScalar(settings.colour === 'motion' ? scenery.peak / scenery.peakAlong : 0);
    this.renderer.render(this.scene, this.camera);
    this.changed = false;
    if (!withOverlay) return;
    const { clientWidth: width, clientHeight: height } = this.canvas;
    if (this.overlay.width !== this.canvas.width || this.overlay.height !== this.canvas.height)
      Object.assign(this.overlay, { width: this.canvas.width, height: this.canvas.height });
    const context = this.overlay.getContext('2d')!;
    context.reset();
    context.scale(this.renderer.getPixelRatio(), this.renderer.getPixelRatio());
    const project: Projection = (place) => {
      const point = toThree(place).project(this.camera);
      return [((1 + point.x) * width) / 2, ((1 - point.y) * height) / 2];
    };
    const { view } = scenery.field.settings;
    const fromFront = this.camera.position.z > 0 && (view !== 'block' || this.camera.position.x > 0);
    this.handles.show(settings, view === settings.view && (fromFront || view === 'block') ? project : undefined);
    drawOverlay(context, scenery, { width, height, siteName, settings, fromFront, project });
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
    const { scenery } = this.shown!;
    const { x, y, z, motion, body } = scenery.nearest([hit.x, hit.z, -hit.y]);
    const isSpatial = scenery instanceof Cutaway;
    const metres = (value: number): string => `${digits(Math.abs(value) < 1e-9 ? 0 : value)} m`;
    const place = `x ${metres(x)}, ${isSpatial ? `y ${metres(y)}, ` : ''}depth ${metres(z)}`;
    const amplitudes = (isSpatial ? [0, 1, 2] : scenery.axis === 1 ? [1] : [0, 2]).map((axis) => {
      const value = `  ${quantity(Math.hypot(...motion[axis]), 'm')}, ${degrees(motion[axis])}`;
      return element('div', {}, 'u', element('sub', {}, AXES[axis]), value);
    });
    readout.replaceChildren(
      element('div', {}, element('strong', {}, body ?? layerName(scenery, scenery.layerAt(z)))),
      element('data', { value: JSON.stringify({ point: [x, y, z], motion }) }, place),
      ...amplitudes,
    );
    readout.style.left = `${Math.max(0, Math.min(pixel.x + 14, width - readout.offsetWidth - 4))}px`;
    readout.style.top = `${Math.min(pixel.y + 14, height - readout.offsetHeight - 4)}px`;
  }
}
