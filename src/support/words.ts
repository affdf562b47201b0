// Text and lists from the input, cut to a length that suits a message.

export const quoted = (text: string): string => JSON.stringify(text.length > 50 ? `${text.slice(0, 50)}…` : text);

export const some = (items: readonly (string | number)[]): string =>
  items.slice(0, 6).join(", ") + (items.length > 6 ? ` and ${items.length - 6} more` : "");
