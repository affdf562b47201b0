import { z } from "zod";

/** One row of a catalog: the keys that a study writes for it, beside what they build. */
export interface Entry<Schema extends z.ZodType, Context, Built> {
  readonly name: string;
  readonly schema: Schema;
  build(spec: z.infer<Schema>, context: Context): Built;
}

/** Returns the maker of rows whose name stands under the key `tag`, and which all take the `common` keys. */
export const defineEntries =
  <Context, Built>() =>
  <Tag extends string, Common extends z.ZodRawShape>(tag: Tag, common: Common) =>
  <Name extends string, Shape extends z.ZodRawShape>(
    name: Name,
    keys: Shape,
    build: (spec: z.infer<z.ZodObject<Shape>>, context: Context) => Built,
  ) => {
    const tagged = { [tag]: z.literal(name) } as { [key in Tag]: z.ZodLiteral<Name> };
    const shape = { ...tagged, ...keys, ...common, ...keys } as typeof tagged & Shape & Omit<Common, keyof Shape>;
    const schema = z.strictObject(shape as { [key in keyof typeof shape]: (typeof shape)[key] });
    return { name, schema, build } as unknown as Entry<typeof schema, Context, Built>;
  };

export const listSchemas = <Table extends readonly { readonly schema: z.ZodType }[]>(table: Table) =>
  table.map(({ schema }) => schema) as { -readonly [K in keyof Table]: Table[K]["schema"] };

/** Builds a spec that the table's schemas have passed. */
export function buildFrom<Context, Built>(
  table: readonly Entry<z.ZodType, Context, Built>[],
  name: string,
  spec: unknown,
  context: Context,
): Built {
  const entry = table.find((each) => each.name === name);
  if (!entry) throw new Error(`${name} is not in the catalog`);
  return entry.build(spec, context);
}
