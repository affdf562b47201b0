/** `work`, remembered for each list of plain arguments. */
export function remembered<Keys extends readonly unknown[], T>(work: (...keys: Keys) => T): (...keys: Keys) => T {
  const known = new Map<string, T>();
  return (...keys) => {
    const key = JSON.stringify(keys);
    if (!known.has(key)) known.set(key, work(...keys));
    return known.get(key) as T;
  };
}

/** Gives the object a property that is computed when it is first read. Spreading the object reads it. */
export function withLazy<T extends object, Key extends string, Value>(
  object: T,
  key: Key,
  compute: () => Value,
): T & { readonly [name in Key]: Value } {
  const read = once(compute);
  return Object.defineProperty(object, key, {
    enumerable: true,
    configurable: true,
    get: () => read(),
    set(value: Value) {
      Object.defineProperty(this, key, { value, writable: true });
    },
  }) as T & { readonly [name in Key]: Value };
}

/** `{ ...object, ...more }`, except that lazy properties stay lazy. */
export const extended = <T extends object, More extends object>(object: T, more: More): T & More =>
  Object.defineProperties(
    {},
    { ...Object.getOwnPropertyDescriptors(object), ...Object.getOwnPropertyDescriptors(more) },
  ) as T & More;

/** A copy without that property, which is not read. */
export function without<T extends object, Key extends keyof T>(object: T, omitted: Key): Omit<T, Key> {
  const keys = (Object.keys(object) as (keyof T)[]).filter((key) => key !== omitted);
  return Object.fromEntries(keys.map((key) => [key, object[key]])) as Omit<T, Key>;
}

/** Runs `work` when its result is first asked for. */
export function once<T>(work: () => T): () => T {
  let done: { value: T } | undefined;
  return () => {
    done ??= { value: work() };
    return done.value;
  };
}

/** For keys that are objects, or are looked up often. `make` must not return undefined. */
export function cached<K, V>(cache: Map<K, V>, key: K, make: () => V): V {
  const known = cache.get(key);
  if (known !== undefined) return known;
  const value = make();
  cache.set(key, value);
  return value;
}
