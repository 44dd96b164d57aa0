// The parts that the study's schema is made of, its published form, and the messages for a value that does not fit it.
import {
  Array as ArrayOf,
  Integer,
  Literal,
  Number as NumberOf,
  type NumberOptions,
  Object as ObjectOf,
  Partial as AllOptional,
  String as StringOf,
  type Static,
  type TInteger,
  type TNumber,
  type TProperties,
  type TSchema,
  type TString,
  type TUnsafe,
  Union,
} from '@sinclair/typebox';
import { Errors, type ValueError, ValueErrorType } from '@sinclair/typebox/errors';
import { isRecord } from '../../src/support/checks.js';
import { describe } from '../../src/support/errors.js';

/** A schema whose values have the type T. */
export type Schema<T> = TUnsafe<T>;
type Values<Properties extends TProperties> = { readonly [Key in keyof Properties]: Static<Properties[Key]> };
type Flat<T> = { [Key in keyof T]: T[Key] };

/** Gives a schema's values a type that the solver already has. */
export const typed = <T>(schema: TSchema): Schema<T> => schema as Schema<T>;
export const described = <S extends TSchema>(description: string, schema: S): S => ({ ...schema, description });
/** The published schema holds it once, under this name. */
export const defined = <S extends TSchema>(definition: string, schema: S): S => ({ ...schema, definition });

export const number = (description?: string, bounds?: NumberOptions): TNumber => NumberOf({ description, ...bounds });
export const positive = (description: string): TNumber => number(description, { exclusiveMinimum: 0 });
export const unsigned = (description: string): TNumber => number(description, { minimum: 0 });
export const count = (description: string): TInteger => Integer({ description, minimum: 1 });
export const text = (description: string): TString => StringOf({ description, minLength: 1 });

export function choice<const T extends string>(description: string, values: readonly T[]): Schema<T> {
  return typed(
    Union(
      values.map((value) => Literal(value)),
      { description },
    ),
  );
}

export function list<S extends TSchema>(items: S, minItems = 1, maxItems?: number): Schema<readonly Static<S>[]> {
  return typed(ArrayOf(items, { minItems, maxItems }));
}

/** An object with all the `required` keys, any of the `optional` ones, and no others. */
export function record<Required extends TProperties, Optional extends TProperties = Record<never, never>>(
  required: Required,
  optional?: Optional,
): Schema<Flat<Values<Required> & Partial<Values<Optional>>>> {
  const { properties } = AllOptional(ObjectOf({ ...optional }));
  return typed(ObjectOf({ ...required, ...properties }, { additionalProperties: false }));
}

/** Alternatives. Objects among them differ in their `type`, or all but the last need a key that the others lack. */
export function either<Forms extends TSchema[]>(description: string, ...forms: Forms): Schema<Static<Forms[number]>> {
  return typed(Union(forms as TSchema[], { description }));
}

const constantsOf = (schema: TSchema): unknown[] | undefined =>
  'const' in schema
    ? [schema.const]
    : schema.anyOf?.every((form: TSchema) => 'const' in form)
      ? schema.anyOf.map((form: TSchema) => form.const)
      : undefined;

/** The schema as plain JSON Schema (draft 7). */
export function publish(schema: TSchema): Record<string, unknown> {
  const definitions: Record<string, unknown> = {};
  const plain = (value: unknown): Record<string, unknown> => JSON.parse(JSON.stringify(value, replace));
  function replace(_: string, value: TSchema): unknown {
    if (!isRecord(value)) return value;
    const { definition, description, ...rest } = value;
    if (typeof definition !== 'string') return constantsOf(value) ? { description, enum: constantsOf(value) } : value;
    definitions[definition] ??= plain(rest);
    return { description, allOf: [{ $ref: `#/definitions/${definition}` }] };
  }
  return { $schema: 'http://json-schema.org/draft-07/schema#', ...plain(schema), definitions };
}

interface Fault {
  /** A JSON pointer. */
  readonly path: string;
  readonly problem: string;
  readonly isUnknownKey?: boolean;
}

const formsOf = (schema: TSchema): TSchema[] => schema.anyOf?.flatMap(formsOf) ?? [schema];

function mismatch(path: string, rule: string, value: unknown): Fault {
  return {
    path,
    problem: `must ${rule}, but is ${Array.isArray(value) ? `a list of ${value.length}` : describe(value)}`,
  };
}

/** The faults of a value against the one alternative that it was meant to be. */
function faultsOfForms(schema: TSchema, value: unknown, path: string): Fault[] {
  const type = Array.isArray(value) ? 'array' : value === null ? 'null' : typeof value;
  const forms = formsOf(schema).filter((form) => form.type === type);
  const constants = constantsOf(forms.length > 0 ? Union(forms) : schema);
  if (constants) return [mismatch(path, `be one of ${constants.join(', ')}`, value)];
  if (forms.length === 0)
    return [mismatch(path, `be of type ${[...new Set(formsOf(schema).map((form) => form.type))].join(' or ')}`, value)];
  if (!isRecord(value)) return faultsOf(forms[0], value, path);
  const kinds = forms.map(({ properties }) => properties.type?.const);
  if (kinds.every(Boolean) && !kinds.includes(value.type))
    return [
      value.type === undefined
        ? { path, problem: 'needs "type"' }
        : mismatch(`${path}/type`, `be one of ${kinds.join(', ')}`, value.type),
    ];
  const isMeant = ({ required = [] }: TSchema, at: number): boolean =>
    kinds[at] ? kinds[at] === value.type : value[required[0]] !== undefined;
  return faultsOf(forms.find(isMeant) ?? forms.at(-1)!, value, path);
}

function ruleOf({ type, schema }: ValueError): string {
  const name = ValueErrorType[type];
  if (name.endsWith('ExclusiveMinimum')) return `be > ${schema.exclusiveMinimum}`;
  if (name.endsWith('ExclusiveMaximum')) return `be < ${schema.exclusiveMaximum}`;
  if (name.endsWith('Minimum')) return `be >= ${schema.minimum}`;
  if (name.endsWith('Maximum')) return `be <= ${schema.maximum}`;
  if (name === 'ArrayMinItems') return `not have fewer than ${schema.minItems} items`;
  if (name === 'ArrayMaxItems') return `not have more than ${schema.maxItems} items`;
  if (name === 'StringMinLength') return 'not be empty';
  return name === 'Literal' ? `be ${describe(schema.const)}` : `be of type ${schema.type}`;
}

function faultsOf(whole: TSchema, data: unknown, prefix: string): Fault[] {
  return [...Errors(whole, data)].flatMap((error) => {
    const { type, schema, value } = error;
    const path = prefix + error.path;
    const [, parent, key] = /^(.*)\/([^/]*)$/s.exec(path) ?? [];
    if (type === ValueErrorType.Union) return faultsOfForms(schema, value, path);
    if (type === ValueErrorType.ObjectRequiredProperty) return { path: parent, problem: `needs "${key}"` };
    if (type !== ValueErrorType.ObjectAdditionalProperties) return mismatch(path, ruleOf(error), value);
    const problem = `has the unknown key ${describe(key.replaceAll('~1', '/').replaceAll('~0', '~'))}. It takes ${Object.keys(schema.properties).join(', ')}`;
    return { path: parent, problem, isUnknownKey: true };
  });
}

/** Where `value` departs from `schema`, as in "foundations[0].mass", and how. */
export function findFault(schema: TSchema, value: unknown): { place: string; problem: string } | undefined {
  const faults = faultsOf(schema, value, '');
  // A misspelt key also shows as a missing one, and says more.
  const fault = faults.find(({ isUnknownKey }) => isUnknownKey) ?? faults[0];
  return (
    fault && {
      place: fault.path
        .replace(/\/(\d+)/g, '[$1]')
        .replaceAll('/', '.')
        .slice(1),
      problem: fault.problem,
    }
  );
}
