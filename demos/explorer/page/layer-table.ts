// The editable table of layers.
import type { Layer, Material, Profile } from 'soilgreen';
import { soilColour } from '../scene/colours.js';
import { byId, element } from './dom.js';

const COLUMNS = {
  thickness: 'thickness, m',
  cs: 'shear wave velocity, m/s',
  cp: 'dilatational wave velocity, m/s',
  density: 'density, kg/m³',
  damping: 'damping, %',
};
type Column = keyof typeof COLUMNS;

function valueIn(material: Material | Layer, column: Column): number {
  if (column === 'damping') return 100 * ('damping' in material ? material.damping : material.dampingS);
  return (material as Layer)[column];
}

function withValue<Row extends Material>(row: Row, column: Column, value: number): Row {
  if (column !== 'damping') return { ...row, [column]: value };
  const others = Object.entries(row).filter(([key]) => !key.startsWith('damping'));
  return { ...Object.fromEntries(others), damping: value / 100 } as Row;
}

function materialOf(layer: Layer): Material {
  return Object.fromEntries(Object.entries(layer).filter(([key]) => key !== 'thickness')) as Material;
}

export class LayerTable {
  private profile!: Profile;
  private readonly rigid = byId<HTMLInputElement>('rigid');

  constructor(private readonly onEdit: (profile: Profile) => void) {
    byId('add-layer').onclick = () => {
      const { layers, base } = this.profile;
      this.restructure({ layers: [...layers, layers.at(-1) ?? { thickness: 5, ...(base as Material) }], base });
    };
    this.rigid.onchange = () => {
      const { layers } = this.profile;
      this.restructure({ layers, base: this.rigid.checked ? 'rigid' : materialOf(layers.at(-1)!) });
    };
  }

  show(profile: Profile): void {
    if (profile === this.profile) return;
    this.profile = profile;
    const { layers, base } = profile;
    const rows = [...layers, ...(base === 'rigid' ? [] : [base])];
    byId('layers').replaceChildren(...rows.map((row, index) => this.row(row, index)));
    this.rigid.checked = base === 'rigid';
    this.rigid.disabled = layers.length === 0;
  }

  private restructure(profile: Profile): void {
    this.show(profile);
    this.onEdit(profile);
  }

  /** Leaves the table as it is, and so the keyboard's place in it. */
  private edit(index: number, column: Column, value: number): void {
    const { layers, base } = this.profile;
    this.profile =
      index < layers.length
        ? { layers: layers.with(index, withValue(layers[index], column, value)), base }
        : { layers, base: withValue(base as Material, column, value) };
    this.onEdit(this.profile);
  }

  private row(material: Material | Layer, index: number): HTMLElement {
    const isLayer = 'thickness' in material;
    const name = isLayer ? `Layer ${index + 1}` : 'Halfspace';
    const cells = (Object.keys(COLUMNS) as Column[]).map((column) => {
      if (column === 'thickness' && !isLayer) return '∞';
      const value = String(Number(valueIn(material, column).toPrecision(6)));
      const input = element('input', { type: 'number', step: 'any', value, ariaLabel: `${name} ${COLUMNS[column]}` });
      input.onchange = () => this.edit(index, column, input.valueAsNumber);
      return input;
    });
    const remove = element('button', { className: 'icon', ariaLabel: `Remove ${name.toLowerCase()}` }, '×');
    remove.disabled = this.profile.base === 'rigid' && this.profile.layers.length === 1;
    remove.onclick = () => {
      this.restructure({ ...this.profile, layers: this.profile.layers.toSpliced(index, 1) });
      byId('add-layer').focus();
    };
    const row = element('tr', {}, ...[...cells, isLayer ? remove : ''].map((cell) => element('td', {}, cell)));
    row.style.setProperty('--soil', soilColour(index));
    return row;
  }
}
