// The JSON Schema of inspections, plans, results and manifests, made from their TypeScript types.
import { isDeepStrictEqual } from "node:util";
import {
  createFormatter,
  createParser,
  createProgram,
  DEFAULT_CONFIG,
  DefinitionType,
  LiteralType,
  ObjectType,
  SchemaGenerator,
  UnionType,
} from "ts-json-schema-generator";
import ts from "typescript";

/** By `format`: the type of a response's record, and that of a scattering study's. */
const RECORDS = {
  inspection: ["Inspection", "ScatteringInspection"],
  plan: ["PlanResult", "ScatteringPlan"],
  measurement: ["Measurement", "ScatteringMeasurement"],
  result: ["RunResult", "ScatteringResult"],
  manifest: ["Manifest", "ScatteringManifest"],
};

const when = (condition, then, otherwise) => ({ if: condition, then, ...(otherwise && { else: otherwise }) });

/** Later releases add keys within one format version. The generator's own option for this loses inherited keys under `Omit`. */
const allowUnknownKeys = (schema) =>
  JSON.parse(
    JSON.stringify(schema, (key, value) => (key === "additionalProperties" && value === false ? undefined : value)),
  );

/** Keys that the types require, and that files of earlier releases lack. */
const ADDED_LATER = ["warningCodes", "errorIs"];

const allowOlderFiles = (schema) =>
  JSON.parse(
    JSON.stringify(schema, (key, value) =>
      key === "required" && Array.isArray(value) ? value.filter((name) => !ADDED_LATER.includes(name)) : value,
    ),
  );

export function buildResultSchema(studySchema) {
  const config = {
    ...DEFAULT_CONFIG,
    path: "src/results/{types,scattering}.ts",
    tsconfig: "tsconfig.json",
    skipTypeCheck: true,
  };
  const program = createProgram(config);
  const listMembers = (node) => {
    const type = program.getTypeChecker().getTypeFromTypeNode(node);
    return type.isUnion() ? type.types : [type];
  };
  // `Study` is inferred from its own schema, which takes its place below.
  const parser = createParser(program, config, (parsers) =>
    parsers
      .addNodeParser({
        // Names that are taken from a table come from the compiler, since the generator cannot follow spreads or functions.
        supportsNode: (node) =>
          (ts.isTypeOperatorNode(node) || ts.isIndexedAccessTypeNode(node)) &&
          node.pos >= 0 &&
          listMembers(node).every((type) => type.isLiteral()),
        createType: (node) => new UnionType(listMembers(node).map(({ value }) => new LiteralType(value))),
      })
      .addNodeParser({
        supportsNode: (node) => ts.isTypeReferenceNode(node) && node.typeName.escapedText === "Study",
        createType: () => new DefinitionType("Study", new ObjectType("Study", [], [], true)),
      }),
  );
  const generator = new SchemaGenerator(program, parser, createFormatter(config), config);
  const definitions = {};
  for (const record of Object.values(RECORDS).flat())
    for (const [name, definition] of Object.entries(generator.createSchema(record).definitions)) {
      definitions[name] ??= definition;
      if (!isDeepStrictEqual(definitions[name], definition)) throw new Error(`two types in results are named ${name}`);
    }
  const { $schema, definitions: inStudy, ...study } = studySchema;
  const refer = (name) => ({ $ref: `#/definitions/${name}` });
  return {
    $schema,
    title: "An inspection, plan, measurement, result or manifest of fourier-moments",
    type: "object",
    required: ["format"],
    properties: { format: { enum: Object.keys(RECORDS).map((kind) => `fourier-moments/${kind}`) } },
    allOf: Object.entries(RECORDS).map(([kind, [response, scattering]]) =>
      when(
        { properties: { format: { const: `fourier-moments/${kind}` } } },
        when({ required: ["collision"] }, refer(scattering), refer(response)),
      ),
    ),
    definitions: allowUnknownKeys({ ...allowOlderFiles(definitions), ...inStudy, Study: study }),
  };
}
