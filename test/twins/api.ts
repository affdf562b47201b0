// The public API as text: each entry's names, and then each declaration by name, whichever chunk holds it.

import ts from "typescript";

const printer = ts.createPrinter({ removeComments: true });
const { factory } = ts;

/** The compiler lists inferred members in the order that it met them, and the bundler numbers names that clash. */
function printPlainly(statement: ts.Statement, file: ts.SourceFile): string {
  const print = (node: ts.Node) =>
    printer.printNode(ts.EmitHint.Unspecified, node, file).replace(/(?<=\w)\$\d+\b/g, "");
  const sort = <T extends ts.Node>(nodes: readonly T[], key: (node: T) => string) =>
    nodes
      .map((node) => ({ node, text: key(node) }))
      .sort((a, b) => compare(a.text, b.text))
      .map(({ node }) => node);
  // By name alone, so that overloads keep their order.
  const byName = (members: readonly ts.TypeElement[]) =>
    factory.createNodeArray(sort(members, ({ name }) => (name ? print(name) : "")));
  const visit = (given: ts.Node): ts.Node => {
    const node = ts.visitEachChild(given, visit, undefined);
    if (ts.isUnionTypeNode(node)) return factory.createUnionTypeNode(sort(node.types, print));
    if (ts.isTypeLiteralNode(node)) return factory.createTypeLiteralNode(byName(node.members));
    if (!ts.isInterfaceDeclaration(node)) return node;
    return factory.createInterfaceDeclaration(
      undefined,
      node.name,
      node.typeParameters,
      node.heritageClauses,
      byName(node.members),
    );
  };
  return print(visit(statement)).replace(/^(?:export |declare )+/, "");
}

const compare = (a: string, b: string) => Number(a > b) - Number(a < b);

/** From the bundled declaration files, which hold just what the exports reach. */
export function listApi(texts: Record<string, string>, entries: readonly string[]): string {
  const exported: string[] = [];
  const declared: { name: string; text: string }[] = [];
  for (const [path, text] of Object.entries(texts)) {
    const file = ts.createSourceFile(path, text, ts.ScriptTarget.Latest, true);
    const overloads = new Map<string, string[]>();
    for (const statement of file.statements) {
      if (ts.isImportDeclaration(statement)) continue;
      if (ts.isExportDeclaration(statement)) {
        if (entries.includes(path))
          for (const { name } of statement.exportClause.elements) exported.push(`${path} exports ${name.text}`);
        continue;
      }
      const name = (statement.declarationList?.declarations[0] ?? statement).name.getText();
      overloads.set(name, [...(overloads.get(name) ?? []), printPlainly(statement, file)]);
    }
    for (const [name, parts] of overloads) declared.push({ name: name.replace(/\$\d+$/, ""), text: parts.join("\n") });
  }
  declared.sort((a, b) => compare(a.name, b.name) || compare(a.text, b.text));
  return `${[exported.sort().join("\n"), ...declared.map(({ text }) => text)].join("\n\n")}\n`;
}
