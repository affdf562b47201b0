/** CSV files by name. Each gives the way to write it, or nothing where a result has no data for it. */
export type Tables<Result> = Readonly<Record<string, (result: Result) => (() => string) | false | undefined>>;
