// Every request that the service's own description allows, so that a new route or parameter is tried without being listed.

/** The description with each `$ref` replaced by what it refers to. */
export function inlined(description, part = description.paths) {
  if (typeof part !== 'object' || part === null) return part;
  if (Array.isArray(part)) return part.map((item) => inlined(description, item));
  if (typeof part.$ref === 'string') {
    const [, , kind, name] = part.$ref.split('/');
    return inlined(description, description.components[kind][name]);
  }
  return Object.fromEntries(Object.entries(part).map(([key, value]) => [key, inlined(description, value)]));
}

export function operationsOf(description) {
  return Object.entries(inlined(description)).flatMap(([path, methods]) =>
    Object.entries(methods).map(([method, operation]) => ({ path, method: method.toUpperCase(), ...operation })),
  );
}

/** Each combination of the required parameters, alone and with each value of one optional parameter. */
export function addressesOf({ path, parameters = [] }, values) {
  const valuesOf = ({ name, schema }) => {
    const some = schema.enum ?? (schema.type === 'boolean' ? [true] : values[name]);
    if (!some) throw new Error(`${path} takes "${name}", which needs values to try`);
    return some.map((value) => [name, value]);
  };
  const taken = parameters.filter((parameter) => parameter.in !== 'header');
  const bases = taken
    .filter(({ required }) => required)
    .reduce((found, parameter) => found.flatMap((base) => valuesOf(parameter).map((pair) => [...base, pair])), [[]]);
  const extras = [
    [],
    ...taken.filter(({ required }) => !required).flatMap((parameter) => valuesOf(parameter).map((pair) => [pair])),
  ];
  return bases.flatMap((base) =>
    extras.map((extra) => {
      const query = new URLSearchParams([...base, ...extra].filter(([name]) => !path.includes(`{${name}}`)));
      const place = base.reduce((text, [name, value]) => text.replace(`{${name}}`, encodeURIComponent(value)), path);
      return query.size > 0 ? `${place}?${query}` : place;
    }),
  );
}
