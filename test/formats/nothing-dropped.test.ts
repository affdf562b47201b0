import { expect, test } from "vitest";
import { readCounts } from "../../src/formats/measurements/counts.js";
import { readDocument } from "../../src/formats/text/document.js";
import { formatWarning } from "../../src/warnings/warning.js";
import { READERS } from "../twins/readers.js";

const sample = (name) => READERS.find(([each]) => each === name);

test.each([
  ["matrix", "2.5,", "#REF!,#REF!,#REF!\n2.5,", /line 1.*#REF!/],
  ["Matrix Market", "%%", "1 1 9\n%%", /line 1.*banner before/],
  ["Matrix Market", "symmetric", "symmetric 2 2 2", /expected a banner/],
  ["Matrix Market", "1 1 0.5", "1 2 -1.5", /line 4.*one triangle/],
  ["Matrix Market", "symmetric", "skew-symmetric", /line 3.*diagonal/],
  ["moments", "shots", "re", /two columns/],
  ["moments", /shots.*/s, "time\n1,0.5,0,0.1\n2,0.1,0,0.25\n3,0,0,0.3", /line 3.*equal steps/],
  ["moments", /shots.*/s, "format_version\n1,0.5,0,2", /format_version 1/],
  ["OpenQASM", "h right;", "barrier left\nh right;", /; missing/],
  ["OpenQASM", "creg c[1];", "creg c[1]", /; missing/],
  ["OpenQASM", "-> c;", "-> c\nx right;", /; missing/],
  ["OpenQASM", "h right;", "opaque o a\nh right;", /; missing/],
  ["OpenQASM", "cx a,b;", "barrier a cx a,b;", /; missing/],
  ["OpenQASM", "2.0;", "2.0", /OPENQASM 2.0 and a ;/],
  ["OpenQASM", "tilt(angle)", "tilt(angle,angle)", /distinct names/],
  ["calibration", "0_1:6e-3", "0_1:6e-3; 0_1:9e-3", /twice/],
  ["calibration", "0_1:6e-3", "0_0:6e-3", /itself/],
  ["calibration", "(sx) error", "(sx) error (%)", /percentages/],
  ["calibration", "Readout assignment error", "Operational", /yes or no/],
  ["calibration", "Readout assignment error", "T1 (us)", /two columns/],
  ["backend properties", '"T2"', '"T1"', /T1 is given twice/],
  ["counts", '"0": 7', '\t"0": 7, "0": 8', /line 2.*"0" comes twice/],
  ["study", "-0.5", "#REF!", /#REF!.*error value/],
])("%s with %j changed to %j is refused", (name, from, to, message) => {
  const [, text, read] = sample(name);
  expect(() => read(text.replace(from, to))).toThrow(message);
});

test.each([
  ["matrix", "2.5,", "a,b,c\n2.5,", /"a b c" for a title/],
  ["moments", "shots", "samples", /column "samples"/],
  ["moments", "shots", "re error", /column "re error", and took "re"/],
  ["calibration", "Readout assignment error", "Leakage", /column "Leakage"/],
  ["calibration", "3_2:8e-3", "3_2:8e-3; 3_9:1e-3", /does not list: 3_9/],
  ["backend properties", '"sx"', '"gpi"', /gates gpi/],
  ["Result", "1000", "1024", /m1-im has 1000 counts and states 1024/],
])("%s with %j changed to %j is warned of", (name, from, to, message) => {
  const [, text, read] = sample(name);
  const warnings = [];
  read(text.replace(from, to), (warning) => warnings.push(warning));
  expect(warnings.join("\n")).toMatch(message);
});

const EXPECTED = { names: ["m1-re", "m1-im"], qubits: 2, verified: false };
const [RE, IM] = [{ "0x0": 3, "0x1": 1 }, { "0x1": 8 }];
const READINGS = [
  { reading: [0.75, 0.25], shots: 4 },
  { reading: [0, 1], shots: 8 },
];
const result = (name, counts) => ({ header: { name }, data: { counts } });

test.each(
  Object.entries({
    "a header": result,
    "a header's metadata": (name, counts) => ({ header: { name: "circuit-7", metadata: { name } }, data: { counts } }),
    "a header of pairs": (name, counts) => ({ header: [["name", name]], data: { counts } }),
    "a header in JSON": (name, counts) => ({ header: JSON.stringify({ name }), data: { counts } }),
    "circuit metadata": (name, counts) => ({ metadata: { circuit_metadata: { name } }, data: { counts } }),
    "a field": (name, counts) => ({ name, counts }),
    "a file's path": (name, counts) => result(`job/${name}.qasm`, counts),
    "a Result of its own": (name, counts) => ({ results: [result(name, counts)] }),
    "a pair": (name, counts) => [name, counts],
  }),
)("counts named in %s are matched by name", (_, entry) => {
  const list = [entry("m1-im", IM), entry("m1-re", RE)];
  for (const document of [list, { results: list }, { counts: list }])
    expect(readCounts(document, EXPECTED)).toEqual(READINGS);
});

test("names may stand beside the counts, and only counts without names go by position", () => {
  expect(readCounts({ names: ["m1-im", "m1-re"], counts: [IM, RE] }, EXPECTED)).toEqual(READINGS);
  expect(readCounts({ results: [{ data: { counts: RE } }, { data: { counts: IM } }] }, EXPECTED)).toEqual(READINGS);
  const warnings = [];
  const automatic = { results: [result("circuit-160", RE), result("circuit-161-7", IM)] };
  expect(readCounts(automatic, EXPECTED, (warning) => warnings.push(formatWarning(warning)))).toEqual(READINGS);
  expect(warnings.join()).toMatch(/automatic names.*manifest's order/);
});

test.each([
  [[result("m1-re", RE), result("m1-re", IM)], /m1-re has counts twice/],
  [{ "m1-re": RE, "m1-re.qasm": RE, "m1-im": IM }, /m1-re has counts twice/],
  [[result("m1-re", RE), result("m2-im", IM)], /no circuit "m2-im"/],
  [[result("m1-re", RE)], /m1-im: its counts are missing/],
  [[result("m1-re", RE), { data: { counts: IM } }], /result 2 has no circuit's name/],
  [{ "m1-re": result("m1-im", IM), "m1-im": result("m1-re", RE) }, /both m1-re and m1-im/],
  [{ "circuit-1": RE, "circuit-2": IM }, /no circuit "circuit-1"/],
  [[result("m1-re", RE), { ...result("m1-im", IM), success: false }], /"m1-im".*failed/],
])("counts whose names do not fit the manifest are refused (%#)", (document, message) => {
  expect(() => readCounts(document, EXPECTED)).toThrow(message);
});

test("an outcome without quotes keeps its leading zeros, and YAML's merge key still merges", () => {
  expect(readCounts(readDocument("[{01: 3, 10: 1}, {11: 8}]"), EXPECTED)).toEqual(READINGS);
  expect(readDocument("a: &a {x: 1}\nb: {<<: *a, y: 2}")).toEqual({ a: { x: 1 }, b: { x: 1, y: 2 } });
});
